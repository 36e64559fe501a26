#!/bin/sh
# Adds the bundle in this folder to the user's menu and commands, and makes it open .mintrop files.
# The bundle stays where it is. With --remove, takes those entries away again.
set -eu

bundle=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/mintrop
entry=$data/applications/mintrop.desktop
mime=$data/mime/packages/mintrop.xml
icon=$data/icons/hicolor/scalable/apps/mintrop.svg

fail() {
    printf '%s\n' "$1" >&2
    exit 1
}

link_is_a_bundle() {
    [ -L "$link" ] && { [ ! -e "$link" ] || [ -d "$(dirname -- "$(readlink "$link")")/_internal" ]; }
}

add() {
    [ -x "$bundle/mintrop" ] || fail "Run the install.sh that is in the bundle's folder, beside mintrop."
    case $bundle in
        *[\"\`\$\\%=]*) fail "A menu entry cannot start a program in $bundle. Move it to a folder with a plainer name." ;;
    esac
    mkdir -p "${link%/*}" "${entry%/*}" "${mime%/*}" "${icon%/*}"
    while IFS= read -r line; do
        case $line in Exec=*) line="Exec=\"$bundle/mintrop\" ${line#* }" ;; esac
        printf '%s\n' "$line"
    done <"$bundle/mintrop.desktop" >"$entry"
    cp "$bundle/mintrop.xml" "$mime"
    cp "$bundle/icon.svg" "$icon"
    if link_is_a_bundle || [ ! -e "$link" ]; then
        ln -sf "$bundle/mintrop" "$link"
    else
        echo "$link belongs to another installation, and was left as it is."
    fi
    echo "Mintrop is in the applications menu, and opens .mintrop files. If you move this folder, run this again."
}

remove() {
    rm -f "$entry" "$mime" "$icon"
    if link_is_a_bundle; then rm "$link"; fi
    echo "Mintrop is out of the menu. Delete $bundle to remove the program."
}

refresh() {
    if command -v "$1" >/dev/null && [ -d "$2" ]; then "$1" "$2"; fi
}

case $* in
    "") add ;;
    --remove) remove ;;
    *) fail "Usage: install.sh [--remove]" ;;
esac
refresh update-mime-database "$data/mime"
refresh update-desktop-database "$data/applications"
