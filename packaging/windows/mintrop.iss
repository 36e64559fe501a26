; Inno Setup 6.3 recipe for an installer of the bundle in dist\mintrop, with a menu entry and the .mintrop association.
; After bundle.py, run: iscc /DVersion=0.1.0 packaging\windows\mintrop.iss

#ifndef Version
  #error Give the version that mintrop --version prints, as /DVersion=0.1.0
#endif
#define Window "{app}\mintrop-window.exe"

[Setup]
AppId=org.mintrop.Mintrop
AppName=Mintrop
AppVersion={#Version}
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
DefaultDirName={autopf}\Mintrop
DisableProgramGroupPage=yes
OutputBaseFilename=mintrop-{#Version}-setup
OutputDir=..\..\dist
PrivilegesRequired=lowest
UninstallDisplayIcon={#Window}

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\mintrop\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Mintrop"; Filename: "{#Window}"

[Registry]
Root: HKA; Subkey: "Software\Classes\.mintrop"; ValueType: string; ValueData: "Mintrop.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Mintrop.Project"; ValueType: string; ValueData: "Mintrop project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Mintrop.Project\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\Mintrop.Project\shell\open\command"; ValueType: string; ValueData: """{#Window}"" open ""%1"""
