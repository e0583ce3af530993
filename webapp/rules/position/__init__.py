"""One investor's position: the only answer to how they stand, what they owe and what to do.

`facts` is what it starts from. `sums` works out shares and money, `standing` names the case,
`advice` and `steps` put it into words, and `whole` joins them.
"""
