from hypothesis import given
from hypothesis import strategies as st

from webapp.rules.appointments import (
    BODIES,
    Appointment,
    Capacity,
    faults_of_change,
    roles_in_sale,
    with_change,
)
from webapp.rules.roles import STAFF_ROLES, Role

site_roles = st.frozensets(st.sampled_from(STAFF_ROLES))
appointments = st.lists(
    st.builds(
        Appointment,
        st.integers(1, 4),
        st.sets(st.sampled_from([*BODIES, Role.OWNER]), min_size=1).map(tuple),
        st.sampled_from(Capacity),
    ),
    unique_by=lambda each: each.member_id,
)


@given(site_roles)
def test_a_sale_with_no_appointments_leaves_everybody_their_roles(held):
    assert roles_in_sale((), 1, held) == held


@given(appointments, site_roles)
def test_an_appointed_body_is_its_members_alone_and_nobody_gains_a_staff_role(appointed, held):
    roles = roles_in_sale(appointed, 1, held)
    assert roles - {Role.OWNER} <= held
    assert roles - {*BODIES, Role.OWNER} == held - set(BODIES)
    for body in BODIES:
        members = [each.member_id for each in appointed if body in each.roles]
        assert (body in roles) == (body in held and (not members or 1 in members))


@given(appointments)
def test_an_outsider_has_only_what_is_appointed(appointed):
    own = {role for each in appointed if each.member_id == 1 for role in each.roles}
    assert roles_in_sale(appointed, 1, {Role.OUTSIDER}) == own


def test_a_body_has_one_chair_and_once_announced_keeps_a_member():
    before = (Appointment(1, (Role.COUNCIL,), Capacity.CHAIR),)
    rival = with_change(before, 2, before[0]._replace(member_id=2))
    assert list(faults_of_change(before, rival, is_announced=False)) == ["capacity"]
    nobody = with_change(before, 1, None)
    assert faults_of_change(before, nobody, is_announced=False) == {}
    assert list(faults_of_change(before, nobody, is_announced=True)) == ["roles"]


def test_an_announced_sale_keeps_two_clerks():
    both = [Appointment(number, (Role.CLERK,), Capacity.ORGANISER) for number in (1, 2)]
    assert faults_of_change(both, both[:1], is_announced=False) == {}
    assert "two clerks" in str(faults_of_change(both, both[:1], is_announced=True)["roles"])
