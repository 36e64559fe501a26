"""What Qt needs from a Linux system. It aborts without these, so they are checked first.

This file uses the standard library alone, because the set-up scripts read it before anything is installed.
"""

import ctypes
import os
import shutil
import sys

LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
}
"""Each library's package under each of the `INSTALLERS`."""
INSTALLERS = (("apt-get", "install", "-y"), ("dnf", "install", "-y"), ("pacman", "-S", "--noconfirm", "--needed"))
FONTS = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")


def missing_libraries() -> list[str]:
    """The libraries that cannot be loaded."""
    missing = []
    for name in LIBRARIES if sys.platform == "linux" else ():
        try:
            ctypes.CDLL(name)
        except OSError:
            missing.append(name)
    return missing


def install_command(libraries: list[str]) -> list[str]:
    """The command that installs these libraries and a font, as root; empty on a system that is not known."""
    for column, installer in enumerate(INSTALLERS):
        if shutil.which(installer[0]):
            return [*installer, *sorted({FONTS[column], *(LIBRARIES[name][column] for name in libraries)})]
    return []


def obstacle() -> str:
    """Why no window can be opened, with the remedy; empty if one can."""
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return ""
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "There is no display to open a window on. The commands in mintrop --help need none."
    if missing := missing_libraries():
        command = install_command(missing)
        return f"The window needs {', '.join(missing)}." + (f" Run: sudo {' '.join(command)}" if command else "")
    return ""
