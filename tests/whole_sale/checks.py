"""What the simulated sale checks after each step: that every source tells the same."""

import re

from tests.support import told
from webapp.actions import issuing
from webapp.documents.offering.regulation.amendments import changes_between
from webapp.documents.offering.regulation.papers import regulation
from webapp.store.issued_papers import current_regulation


class Checks:
    def sources(self):
        """Map each bidder's number to what each source tells them now."""
        offering, auditor, tables = self.offering, self.staff("auditor"), {}
        if offering.is_published:
            tables["export"] = told.results_export(auditor, offering)
            tables["tab"] = told.result_tab(auditor, offering)
            if not offering.review_since:
                tables["agent"] = told.agents_paper(auditor, offering, self.agent_id)
        found, messages = {}, told.short_messages(auditor, offering)
        for each in self.bidders:
            own = {name: table[each.registration.code] for name, table in tables.items()}
            own["page"] = told.own_page(each.browser, each.registration)
            own["desk"] = told.desks_page(self.staff("agent"), each.registration)
            if offering.is_published and not offering.review_since:
                own["letter"] = told.letter(each.browser, each.registration)
            own["short"] = messages[each.registration.code]
            if mails := self.outbox(each.registration.party.email):
                each.last_mail = told.last_mail(mails, each.registration) or each.last_mail
            found[each.number] = own
        return found

    def check(self):
        self.told = self.sources()
        for number, own in self.told.items():
            assert all(each.agrees_with(own["page"]) for each in own.values()), (
                self.done,
                number,
                own,
            )
        for each in self.bidders:
            bill = self.told[each.number]["page"]
            # Only the clock changes a position without a mail, and it never adds to a bill.
            # Between a missed deadline and closing, it leaves any forfeit that is not at hand.
            mail, now = each.last_mail, self.offering.now()
            is_left = bill.to_pay and not bill.deadline and not self.offering.ended_at
            if is_left and mail.deadline and mail.deadline < now:
                assert bill.to_pay <= mail.to_pay, (self.done, each, bill)
            else:
                assert not bill.to_pay or mail.agrees_with(bill), (self.done, each, bill)
        self.check_the_books()
        if not self.offering.opened_at:  # the regulation in force says what the site enforces
            in_force = issuing.outline_of(current_regulation(self.offering))
            assert changes_between(in_force, regulation(self.offering)) == [], self.done

    def bill_read_by(self, bidder):
        own = self.told[bidder.number]
        if bidder.reads == "mail":  # they have nothing but the last mail that they got
            return bidder.last_mail if bidder.last_mail.to_pay else None
        source = own.get(bidder.reads, own["page"])
        return source if bidder.reads and source.to_pay else None

    def won_by(self, bidder):
        page = bidder.browser.get(f"/status/{bidder.registration.id}")
        return told.figure(re.search(r"Shares (?:won|kept) ([\d.]+)", page.text)[1])

    def check_kept(self, promised):
        kept = {each.number: self.won_by(each) for each in self.bidders if each.reads}
        assert kept == promised, self.done
