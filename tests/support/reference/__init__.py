"""A deliberately simple exchange to compare the engine with: flat lists, re-sorted and re-scanned every time.

It takes constants and the profile's figures from `matching`, and none of its logic.
Comments speak of a buy. Sells mirror it through `sign`, which is +1 for a buy and -1 for a sell.
"""
