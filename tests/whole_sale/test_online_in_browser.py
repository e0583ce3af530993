"""Real keys and real sealing, from the holders' pages to `recount --box`."""

import json
import random
import re
import subprocess
import sys
from functools import cache

from tests.support.browser_steps import key_all, publish, skip_past
from tests.support.browsers import PHONE, check_accessible, click, download, sign_in, submit
from tests.support.people import applicant, next_working_day
from webapp.rules.keys import decrypt, public_bytes, read_key, write_key
from webapp.rules.record import Line
from webapp.rules.sealing import combine, encrypted_size, read_plain, seal_of, share_info

NUMBER, HOLDERS = 7, ("council", "council2", "council3")
URL = f"/staff/offerings/{NUMBER}"


def press(page, label):
    page.get_by_role("button", name=label).click()


def saved(page, label):
    with page.expect_download() as downloading:
        press(page, label)
    return downloading.value.path().read_bytes()


def as_file(content):
    return {"name": "file", "mimeType": "text/plain", "buffer": content}


def set_up(organiser):
    click(organiser, "New offering")
    session = f"{next_working_day(45):%d/%m/%Y} 09:00"
    submit(organiser, method="public", session=session, company="CTCP Mới", owner="Bên Bán")
    for username in HOLDERS:
        organiser.goto(f"{URL}/appointments/new")
        member = organiser.locator("option", has_text=f", {username},").inner_text().strip()
        submit(organiser, member_id=member, roles="council", capacity="organiser")
    organiser.goto(f"{URL}/details")
    submit(organiser, bank_name="BIDV", bank_account="7770001", account_holder="Sở")
    organiser.get_by_text("More options").click()
    click(organiser, "Online bids")
    submit(organiser, bidding="either", member_ids=True)


def make_key(holder):
    holder.goto(f"{URL}/online")
    click(holder, "My key")
    press(holder, "Make the key")
    file = saved(holder, "Save the file")
    check_accessible(holder)
    press(holder, "I have kept it")
    holder.fill("#typed", "123456")
    holder.press("#typed", "Enter")
    holder.get_by_text("This key is mistyped.").wait_for()
    holder.set_input_files("#file", as_file(file))
    press(holder, "Check the key")
    holder.get_by_text("This is your key, and it works.").wait_for()
    return file


def register(investor, desk, number):
    investor.goto(f"/offerings/{NUMBER}/register")
    submit(investor, **applicant(number))
    desk.goto(f"{URL}/investors")
    click(desk, applicant(number)["name"])
    click(desk, "Accept")
    submit(desk, seen=True)
    click(desk, "Record money")
    submit(desk, amount="3.500.000")
    investor.reload()
    return investor


def send(investor, label, price=None, password="mật khẩu dài"):
    investor.goto(investor.url.removesuffix("/bid") + "/bid")
    if price:
        investor.fill("#price-1", str(price))
    for field in investor.locator("[type=password]").all():
        field.fill(password)
    check_accessible(investor)
    press(investor, label)


def check_against_python(page, keys):
    """Random bids that the browser seals must open in Python."""
    chance, box = random.Random(31), bytes(range(16))
    for last in range(21):  # however many digits the fingerprint before a key ends in
        file = f"Fingerprint: {'a' * (20 - last)}{'7' * last}\n\n{write_key(keys[0])}"
        assert page.evaluate("async (file) => Boolean(await Sealing.readKey(file))", file)
    sale = {
        "box": box.hex(),
        "code": 7,
        "needed": 2,
        "keys": [public_bytes(it).hex() for it in keys],
    }
    for _ in range(20):
        lines = [[chance.randrange(1, 10**15) for _ in "pq"] for _ in range(chance.randint(1, 3))]
        bid = page.evaluate("([sale, lines]) => Sealing.seal(sale, lines, 3)", [sale, lines])
        seal, shares, size = (
            bytes.fromhex(bid["seal"]),
            bytes.fromhex(bid["shares"]),
            encrypted_size(3),
        )
        info, places = share_info(box, 7, seal), chance.sample(range(3), 2)
        plain = combine([decrypt(shares[n * size :][:size], keys[n], info) for n in places])
        assert seal_of(box, 7, plain) == seal
        assert read_plain(plain, 3).lines == tuple(Line(*each) for each in lines)


def test_sealed_bids_open_with_two_of_three_keys(start_server, browse, tmp_path):
    server, posted = start_server("demo", tmp_path / "data"), []
    staff = cache(lambda name: sign_in(browse(server), name, server.printed(r"council +(\S+)")))
    organiser, council, desk = map(staff, ("organiser", "council", "desk"))
    set_up(organiser)
    files = [make_key(staff(name)) for name in HOLDERS]
    check_against_python(council, [read_key(each.decode()) for each in files])
    organiser.goto(URL)
    click(organiser, "Announce the offering")
    skip_past(organiser, NUMBER, "registration_opens")

    first, second, _ = (register(browse(server, PHONE), desk, number) for number in (1, 2, 3))
    click(desk, "Issue the slip")
    serial = re.search(r"Slip (\d{9}) is issued", desk.inner_text("main"))[1]
    click(desk, "Sign for the envelope")
    submit(desk)
    first.on("request", lambda request: posted.append(f"{request.url} {request.post_data}"))
    click(first, "Bid online")
    for investor, label, price in (
        (first, "Seal and send", 41_700),
        (second, "Seal and send", 39_000),
        (second, "Withdraw my bid", None),
    ):
        send(investor, label, price)
        investor.get_by_role("button", name="Save the receipt").wait_for()

    def lose_the_answer(route):
        if route.request.method != "POST":
            return route.continue_()
        route.fetch()
        return route.abort()

    first.route("**/bid", lose_the_answer)
    send(first, "Seal and send", 47_300, "mật khẩu sai")
    first.get_by_text("it cannot count twice").wait_for()
    first.unroute("**/bid")
    press(first, "Send again")
    first.get_by_text("This is not the password").wait_for()
    assert first.is_editable("#password")

    first.route("**/bid", lose_the_answer)
    send(first, "Seal and send", 47_300)
    first.get_by_text("it cannot count twice").wait_for()
    first.unroute("**/bid")
    first.route(
        "**/bid", lambda route: route.fulfill(status=409, json={"error": "Not now."}), times=1
    )
    press(first, "Send again")  # a refusal now must not lose the first try's receipt
    first.get_by_text("Not now.").wait_for()
    press(first, "Send again")
    receipt = saved(first, "Save the receipt")
    assert json.loads(receipt)["sequence"] == 2
    assert not re.search(r"\b4(1\.?7|7\.?3)00\b|000000000000(a2e4|b8c4)|mật|m%E1", " ".join(posted))

    room = browse(server)
    skip_past(organiser, NUMBER, "session")
    room.goto(f"/offerings/{NUMBER}/live")
    council.goto(f"{URL}/online")
    click(council, "Close the box")
    click(council, "Hand in a key")
    submit(council, files=as_file(files[2]))
    room.get_by_text("1 of 2").wait_for()
    listed = download(council, "The box's list")
    click(council, "Hand in a key")
    submit(council, key=re.search(r"(\d{6} ?){14}", files[0].decode())[0])
    for clerk in ("clerk1", "clerk2"):
        key_all(staff(clerk), [(serial, 40000, 1000)], NUMBER)
    council.reload()
    publish(council)

    (tmp_path / "box.json").write_bytes(listed)
    (tmp_path / "record.json").write_bytes(download(council, "Record (JSON)"))
    command = [
        sys.executable,
        "-m",
        "webapp",
        "recount",
        "record.json",
        "--box",
        "box.json",
        "--json",
    ]
    recounted = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert [it["amount"] for it in json.loads(recounted.stdout)["investors"]] == [
        47_300_000,
        0,
        40_000_000,
    ]
    assert "87.300.000" in council.inner_text("main")
    first.goto(f"/offerings/{NUMBER}/receipt")
    first.set_input_files("#receipt", as_file(receipt))
    first.set_input_files("#list", as_file(listed))
    first.get_by_text("The box's list agrees with it.").wait_for()
