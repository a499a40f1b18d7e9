"""The fields of an order, by FIX tag. Cboe gives each field of its binary protocol the same number."""

from typing import Final

ACCOUNT: Final = 1
CL_ORD_ID: Final = 11
EXEC_INST: Final = 18
ORDER_ID: Final = 37
ORDER_QTY: Final = 38
ORD_TYPE: Final = 40
ORIG_CL_ORD_ID: Final = 41
PRICE: Final = 44
CAPACITY: Final = 47
SIDE: Final = 54
SYMBOL: Final = 55
TIME_IN_FORCE: Final = 59
SYMBOL_SFX: Final = 65
OPEN_CLOSE: Final = 77
STOP_PX: Final = 99
EX_DESTINATION: Final = 100
MIN_QTY: Final = 110
MAX_FLOOR: Final = 111
LOCATE_REQD: Final = 114
ON_BEHALF_OF_COMP_ID: Final = 115
ON_BEHALF_OF_SUB_ID: Final = 116
EXPIRE_TIME: Final = 126
PEG_DIFFERENCE: Final = 211
CLEARING_FIRM: Final = 439
CLEARING_ACCOUNT: Final = 440

# Cboe's own, and one of ours.
RISK_RESET: Final = 7692
MASS_CANCEL: Final = 7693
MASS_CANCEL_ID: Final = 7695
MASS_CANCEL_LOCKOUT: Final = 7697
CUSTOM_GROUP_ID_CNT: Final = 7698
CUSTOM_GROUP_ID: Final = 7699
MASS_CANCEL_INST: Final = 7700
PREVENT_MATCH: Final = 7928
DISPLAY_RANGE: Final = 8020
ROUTING_INST: Final = 9303
ROUTE_DELIVERY_METHOD: Final = 9350
ROUT_STRATEGY: Final = 9400
EXTENDED_EXEC_INST: Final = 9416
DISPLAY_INDICATOR: Final = 9479
MAX_REMOVE_PCT: Final = 9618
CANCEL_ORIG_ON_REJECT: Final = 9619
DISCRETION_AMOUNT: Final = 9622
ATTRIBUTED_QUOTE: Final = 9732
MIN_QTY_MODE: Final = 29110

# What ordinary orders and cancels are made of. A request with no other tag is spared the search for all the rest.
COMMON_TAGS: Final = (
    *(ACCOUNT, CL_ORD_ID, ORDER_ID, ORDER_QTY, ORD_TYPE, ORIG_CL_ORD_ID, PRICE, CAPACITY, SIDE, SYMBOL),
    *(TIME_IN_FORCE, ROUTING_INST, DISPLAY_INDICATOR),
)
