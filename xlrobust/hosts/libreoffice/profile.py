"""A LibreOffice user profile: its settings, and the Basic modules in its Standard library."""

import os
import re
import sys
from pathlib import Path
from typing import Self
from xml.dom import minidom
from xml.parsers.expat import ExpatError
from xml.sax.saxutils import escape, unescape

from xlrobust.errors import InputError
from xlrobust.hosts.libreoffice import office
from xlrobust.saving import save

_SETTINGS = "registrymodifications.xcu"
_LIBRARY = "http://openoffice.org/2000/library"
_ALWAYS_RECALCULATE = (
    '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>'
)
_EVENTS = '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings">'
_BINDING = re.compile(f'{re.escape(_EVENTS)}<node oor:name="(?P<event>[^"]+)"(?P<content>.*?)</item>\n?', re.DOTALL)
_END_OF_SETTINGS = "</oor:items>"


class Profile:
    """The profile whose `user` folder is in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.settings = folder / "user" / _SETTINGS
        self.library = folder / "user" / "basic" / "Standard"
        self.python_scripts = folder / "user" / "Scripts" / "python"
        self._index = self.library / "script.xlb"

    @classmethod
    def at(cls, folder: Path | None) -> Self:
        """The profile that a user means by `folder`; the usual one for None."""
        folder = (folder or _usual_folder()).expanduser().absolute()
        # LibreOffice's own dialogs show the path of the `user` folder.
        return cls(folder.parent if folder.name == "user" and (folder / _SETTINGS).exists() else folder)

    def initialise(self) -> None:
        """Have LibreOffice make the profile if it is absent. Its first start overwrites the Standard library."""
        if self.settings.exists() and self._index.exists():
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        office.run(self.folder, ["--terminate_after_init"])
        if not self._index.exists():
            raise InputError(
                f"The LibreOffice profile in {self.folder} has no Standard macro library. "
                "Open Tools > Macros > Edit Macros once, close LibreOffice, and try again."
            )

    def recalculate_on_load(self) -> None:
        """Make Calc ignore the values stored in an .xlsx. For throwaway profiles: a user's settings are theirs."""
        self._write_settings(self._read_settings(), _ALWAYS_RECALCULATE)

    def event_macros(self) -> dict[str, str]:
        """The address of the macro that runs at each event, as under Tools > Customize > Events."""
        if not self.settings.exists():
            return {}
        bindings = _BINDING.finditer(self._read_settings())
        values = {binding["event"]: re.search("<value>([^<]+)</value>", binding["content"]) for binding in bindings}
        return {event: unescape(value[1]) for event, value in values.items() if value}

    def set_event_macro(self, event: str, address: str | None) -> None:
        """Run the macro at `address` on `event`, or with None, none."""
        others = _BINDING.sub(lambda binding: "" if binding["event"] == event else binding[0], self._read_settings())
        item = (
            f'{_EVENTS}<node oor:name="{event}" oor:op="replace"><prop oor:name="BindingURL" oor:op="fuse">'
            f"<value>{escape(address or '')}</value></prop></node></item>\n"
        )
        self._write_settings(others, item if address else "")

    def _read_settings(self) -> str:
        settings = self.settings.read_bytes().decode(errors="surrogateescape")
        if _END_OF_SETTINGS not in settings:
            raise InputError(f"{self.settings} is damaged. Start LibreOffice once, close it, and try again.")
        return settings

    def _write_settings(self, settings: str, item: str) -> None:
        save(
            self.settings, settings.replace(_END_OF_SETTINGS, item + _END_OF_SETTINGS).encode(errors="surrogateescape")
        )

    def module_path(self, name: str) -> Path:
        """The file of the Basic module `name`."""
        return self.library / f"{name}.xba"

    def module_names(self) -> list[str]:
        """The modules that LibreOffice loads."""
        return list(_entries(self._read_index())) if self._index.exists() else []

    def add_module(self, name: str, content: str) -> None:
        """Write a module's file and list it, beside the user's own."""
        index = self._read_index()
        save(self.module_path(name), content.encode())
        if name not in _entries(index):
            entry = index.createElementNS(_LIBRARY, "library:element")
            entry.setAttributeNS(_LIBRARY, "library:name", name)
            index.getElementsByTagNameNS(_LIBRARY, "library")[0].appendChild(entry)
            save(self._index, index.toxml(encoding="UTF-8"))

    def remove_module(self, name: str) -> None:
        """Unlist a module, then delete its file: LibreOffice complains of a listed module that is missing."""
        if name in self.module_names():
            index = self._read_index()
            index.getElementsByTagNameNS(_LIBRARY, "library")[0].removeChild(_entries(index)[name])
            save(self._index, index.toxml(encoding="UTF-8"))
        self.module_path(name).unlink(missing_ok=True)

    def _read_index(self) -> minidom.Document:
        try:
            index = minidom.parseString(self._index.read_bytes())
        except ExpatError:
            index = minidom.Document()
        if not index.getElementsByTagNameNS(_LIBRARY, "library"):
            raise InputError(f"{self._index} is damaged. Restore it from a backup, or reset the LibreOffice profile.")
        return index


def _entries(index: minidom.Document) -> dict[str, minidom.Element]:
    entries = index.getElementsByTagNameNS(_LIBRARY, "element")
    return {entry.getAttributeNS(_LIBRARY, "name"): entry for entry in entries}


def _usual_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming", "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")
