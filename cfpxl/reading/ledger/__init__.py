"""台账: a pasted ledger, whose lines add up to the amounts of the tables."""
