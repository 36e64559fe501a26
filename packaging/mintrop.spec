"""PyInstaller's recipe for Linux, Windows and macOS. `bundle.py` runs it."""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, copy_metadata

sys.path.append(SPECPATH)

import contents
import licences

import mintrop
from mintrop.numerics.kernel_cache import SHIPPED

PACKAGE = Path(mintrop.__file__).parent
ICON = None if sys.platform == "linux" else str(PACKAGE / "resources" / "icon.png")
PROJECT_TYPE = "org.mintrop.project"
KERNELS = contents.kernel_modules(PACKAGE)

found = Analysis(
    [str(PACKAGE / "__main__.py")],
    binaries=collect_dynamic_libs("obspy", search_patterns=contents.OBSPY_LIBRARIES),
    datas=[
        *collect_data_files("mintrop", includes=["resources", "docs", "**/*.npz"]),
        *([(str(SHIPPED), str(SHIPPED.relative_to(sys.prefix)))] if SHIPPED.is_dir() else []),
        *collect_data_files("docx"),  # its empty document
        *collect_data_files("fudgeo"),  # the tables of an empty GeoPackage
        *collect_data_files("scipy", includes=["stats/*.npz"]),  # without it Sobol's sequence is wrong, with no error
        *collect_data_files("obspy", includes=["RELEASE-VERSION"]),
        *copy_metadata("numba"),  # its version is in the key of the kernel cache
        *copy_metadata("disba"),  # it asks for its own version
        *copy_metadata("obspy"),  # its readers are entry points
    ],
    hiddenimports=[*contents.IMPORTED_BY_NAME, *contents.scipy_parts(PACKAGE)],
    excludes=contents.UNUSED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    module_collection_mode=dict.fromkeys([*KERNELS, *contents.SELF_LOCATING], "py"),
)
files = contents.needed([*found.binaries, *found.datas])
# This start-up script would have Matplotlib list the computer's fonts anew in every run.
scripts = [script for script in found.scripts if script[0] != "pyi_rth_mplconfig"]

notices = Path(workpath) / "LICENCES.txt"
notices.write_text(licences.listing(Path(source) for _, source, _ in [*files, *found.pure, *scripts]), "utf-8")
files.append((notices.name, str(notices), "DATA"))

archive = PYZ(found.pure)


def program(name, **settings):
    return EXE(archive, scripts, exclude_binaries=True, name=name, icon=ICON, upx=False, **settings)


programs = [program("mintrop")]
if sys.platform != "linux":  # the desktop starts a program that has no console
    programs.insert(0, program("mintrop-window", console=False, argv_emulation=sys.platform == "darwin"))
folder = COLLECT(*programs, files, name="mintrop", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Mintrop.app",
        icon=ICON,
        version=mintrop.__version__,
        bundle_identifier="org.mintrop.Mintrop",
        info_plist={
            "CFBundleExecutable": "mintrop-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Mintrop project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [PROJECT_TYPE],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": PROJECT_TYPE,
                    "UTTypeDescription": "Mintrop project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["mintrop"]},
                }
            ],
        },
    )
