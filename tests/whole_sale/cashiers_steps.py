"""The simulated sale's steps with money: refunds, debts, remittances and the last transfers."""

import sqlalchemy as sa

from tests.support import told
from tests.support.bank import Bank, account_of, approve, grounds, load, together
from webapp.actions.offering.duties import mark_done
from webapp.rules.duties import Duty
from webapp.rules.money.movements import RefundState
from webapp.store.bank import Statement
from webapp.store.base import every, first
from webapp.store.money import Refund, RefundBatch
from webapp.store.queries.money.balances import books_of
from webapp.store.queries.money.refunds import is_debited

WHY = "Diễn tập."


class CashiersSteps:
    def fund_the_agent(self):
        page = self.staff("cashier").get(f"{self.url}/money")
        if self.with_firms and "The organiser owes the agent" in page.text:
            sent = page.click("Record a transfer").submit(voucher=f"CHI {len(self.done)}")
            assert not sent.errors(), (self.done, sent.errors())

    def refund(self):
        self.fund_the_agent()
        page = self.staff("cashier").get(f"{self.url}/refunds")
        if "Make a batch" in page.text:
            page.click("Make a batch")
        batches = [each for each in every(sa.select(RefundBatch)) if each.awaits_payment]
        for batch in batches:
            self.send("cashier", f"/staff/refund-batches/{batch.id}/paid")
        return bool(batches)

    def cancel_a_batch(self):
        self.fund_the_agent()
        page = self.staff("cashier").get(f"{self.url}/refunds")
        if "Make a batch" not in page.text:
            return False
        page.click("Make a batch")
        self.check()
        batch = first(sa.select(RefundBatch).order_by(RefundBatch.id.desc()))
        return self.send("cashier", f"/staff/refund-batches/{batch.id}/cancel", reason=WHY)

    def waive_debts(self):
        debtors = [each.registration for each in self.bidders if each.registration.owed]
        for debtor in debtors:
            how = self.chance.choice(["write_off", "handed_over"])
            self.send("cashier", f"/staff/investors/{debtor.id}/debt", how=how, reason=WHY)
            approve(self.staff("admin"))
        return bool(debtors)

    def sign_off(self):
        page = self.staff("agent").get(f"{self.url}/agents")
        if not page.soup.select("a.button[href$=sign-off]"):
            return False
        assert not page.click("Sign off the list").submit().errors(), self.done
        return True

    def remit(self):
        """The agent declares all that it owes, and the organiser's bank line confirms it."""
        page = self.staff("agent").get(f"{self.url}/agents")
        if "Declare a remittance" not in page.text:
            return False
        form, cashier = page.click("Declare a remittance"), self.staff("cashier")
        assert not form.submit(voucher=f"UNC {len(self.done)}").errors(), self.done
        self.check()
        self.bank.post(self.offering.now(), told.figure(form.values()["amount"]), "DAI LY CHUYEN")
        load(cashier, account_of(self.rehearsal), self.bank.export())
        together(cashier, *grounds())
        assert "Not confirmed" not in cashier.get(f"{self.url}/agents").text, self.done
        return True

    def settle(self):
        self.step(self.remit)
        for label in ("Record a transfer", "Record the transfer to the owner"):
            page = self.staff("cashier").get(f"{self.url}/money")
            if label in page.text and (form := page.click(label)).values()["amount"]:
                done = form.submit()
                assert not done.errors(), self.done
                if "second person" in done.text:
                    approve(self.staff("admin"))
        if books_of(self.offering).fee_to_collect:
            mark_done(self.rehearsal.organiser, self.offering, Duty.COLLECT_FEE)
        assert "All the money is settled" in self.staff("cashier").get(self.url).text, self.done
        books = books_of(self.offering)
        in_accounts = books.organiser_cash + sum(desk.cash for desk in books.agents)
        assert in_accounts == books.fee_withheld + max(-books.fee_kept, 0), self.done
        assert bool(books.fee.total) == self.with_firms

    def check_the_books(self):
        """Money in, with any debts, is the owner's, the fee, refunded or held."""
        books = books_of(self.offering)
        sums, debts = books.balance, books.balance.owed + books.waived_by_organiser
        accounted_for = books.net_to_owner + books.fee_withheld + sums.refunded + sums.held
        assert sums.money_in + debts == accounted_for, self.done

    def _latest_refunds(self, state):
        latest = {
            each.registration_id: each for each in every(sa.select(Refund).order_by(Refund.id))
        }
        return [each for each in latest.values() if each.state is state]

    def bounce(self):
        if not (paid := self._latest_refunds(RefundState.PAID)):
            return False
        chosen = self.chance.choice(paid)
        fate = {} if is_debited(chosen) else {"fate": "bounced"}
        return self.send("cashier", f"/staff/refunds/{chosen.id}/returned", reason=WHY, **fate)

    def unbounce(self):
        if not (returned := self._latest_refunds(RefundState.RETURNED)):
            return False
        url = f"/staff/refunds/{self.chance.choice(returned).id}/not-returned"
        return self.send("cashier", url, reason=WHY)

    def load_and_unload(self):
        """A wrong statement credits an investor, and is taken out again."""
        bank = Bank()
        bank.receive(self.chance.choice(self.bidders).registration, 1_234_000)
        load(self.staff("cashier"), account_of(self.rehearsal, self.agent_id), bank.export())
        self.done.append("load")
        self.check()
        statement = first(sa.select(Statement).order_by(Statement.id.desc()))
        if (
            "second person"
            in self.send("cashier", f"/staff/statements/{statement.id}/unload", reason=WHY).text
        ):
            approve(self.staff("admin"))
