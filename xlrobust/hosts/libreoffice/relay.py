"""Serves the shim from a process of its own, for a LibreOffice on Linux whose built-in Python does not start.

That Python fails when a virtual environment is first on the PATH, as in the terminal that xlrobust was installed from.
This file is copied into the profile after the shim, and the system's Python runs it.
"""

import os
import threading
from typing import Any

_CONNECT_SECONDS = 20


def relay(call: Any, pipe_name: str) -> None:
    """Offer `call` as a script to the one LibreOffice that connects to `pipe_name`, and end when that does."""
    import uno
    import unohelper
    from com.sun.star.bridge import XInstanceProvider
    from com.sun.star.lang import XEventListener
    from com.sun.star.script.provider import XScript

    closed = threading.Event()

    class Script(unohelper.Base, XInstanceProvider, XScript, XEventListener):  # type: ignore[misc]
        def getInstance(self, name: str) -> Any:
            return self

        def invoke(self, arguments: Any, *outputs: Any) -> Any:
            return call(*arguments), (), ()

        def disposing(self, event: Any) -> None:
            closed.set()

    create = uno.getComponentContext().ServiceManager.createInstance
    acceptor = create("com.sun.star.connection.Acceptor")
    giving_up = threading.Timer(_CONNECT_SECONDS, acceptor.stopAccepting)
    giving_up.start()
    connection = acceptor.accept(f"pipe,name={pipe_name}")
    giving_up.cancel()
    acceptor.stopAccepting()
    if connection is not None:
        script = Script()
        bridge = create("com.sun.star.bridge.BridgeFactory").createBridge("", "urp", connection, script)
        bridge.addEventListener(script)
        closed.wait()
    os._exit(0)  # UNO's threads can hang an orderly exit; the worker ends when its input closes
