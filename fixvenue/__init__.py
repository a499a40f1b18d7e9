"""A FIX exchange simulator. The names in `__all__` are the public Python API; everything else is internal.

with fixvenue.launch(away="off") as exchange:
    client = exchange.client("ALICE")
    client.order("buy", 100, "AAPL", "10.00")
    print(client.drain())
"""

from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "AsyncClient",
    "AsyncControl",
    "BoeClient",
    "BoeMessage",
    "Client",
    "Control",
    "ControlError",
    "Exchange",
    "LaunchError",
    "Message",
    "PitchListener",
    "SessionError",
    "launch",
]

if TYPE_CHECKING:
    from fixvenue.client import (
        AsyncClient,
        AsyncControl,
        BoeClient,
        BoeMessage,
        Client,
        Control,
        ControlError,
        Exchange,
        LaunchError,
        Message,
        PitchListener,
        SessionError,
        launch,
    )
else:
    # Loaded on first use, so that the command line does not pay for the client.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'fixvenue' has no attribute {name!r}")
        from fixvenue import client

        return getattr(client, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
