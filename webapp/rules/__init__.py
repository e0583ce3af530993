"""The rules of a sale, on integers alone. No Flask, no SQL, no clock."""
