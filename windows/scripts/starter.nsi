; TB Planner.exe. It installs nothing: it checks its folder, and hands over to windows/starter.

SilentInstall silent
Caption "TB Planner"
Icon "${ICON}"
!insertmacro describe_file "TB Planner"

Section
    ; A double-click inside a zip unpacks this one file alone, to a temporary folder whose path may be long.
    ${IfNot} ${FileExists} "$EXEDIR\program\*.*"
        !insertmacro refuse not_unpacked
    ${EndIf}
    StrLen $0 $EXEDIR
    ${If} $0 > ${LONGEST_FOLDER}
        !insertmacro refuse too_long
    ${EndIf}
    ; This comes last in the zip, so it is also missing while the unpacking goes on.
    ${IfNot} ${FileExists} "$EXEDIR\program\site-packages\windows\starter\words.json"
        !insertmacro refuse not_unpacked
    ${EndIf}
    ${GetParameters} $2
    ClearErrors
    Exec '"$EXEDIR\program\pythonw.exe" -m windows.starter $2'
    ${If} ${Errors}
        !insertmacro refuse not_unpacked
    ${EndIf}
SectionEnd
