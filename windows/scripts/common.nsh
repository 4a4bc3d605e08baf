; For both scripts. windows/nsis.py defines what is used here and not defined.

!include FileFunc.nsh
!include LogicLib.nsh

Name "TB Planner"
RequestExecutionLevel user
ManifestDPIAware true

!macro describe_file DESCRIPTION
    VIProductVersion "${VERSION}.0"
    VIAddVersionKey /LANG=0 ProductName "TB Planner"
    VIAddVersionKey /LANG=0 FileDescription "${DESCRIPTION}"
    VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
    VIAddVersionKey /LANG=0 LegalCopyright "MIT licence"
!macroend

!macro refuse SENTENCE
    !insertmacro say_${SENTENCE}
    MessageBox MB_OK|MB_ICONEXCLAMATION|MB_SETFOREGROUND $0
    SetErrorLevel 2
    Quit
!macroend
