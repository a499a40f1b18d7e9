"""Orders, books and rules: commands in, events out. Internal; the public API is `fixvenue`.

Comments describe a buy order. Sells mirror it through the comparisons of `BookSide`.
"""
