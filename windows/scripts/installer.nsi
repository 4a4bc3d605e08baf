; The installer, for one user and with no administrator's rights. Saved work lies elsewhere, and is never touched.

SetCompressor lzma
!include MUI2.nsh

!define REGISTERED "Software\Microsoft\Windows\CurrentVersion\Uninstall\TBPlanner"
!define FILE_TYPE "TBPlanner.Project"
!define STARTER "$INSTDIR\TB Planner.exe"
!define UNINSTALLER "$INSTDIR\Uninstall.exe"

InstallDir "$LOCALAPPDATA\Programs\TB Planner"
InstallDirRegKey HKCU "${REGISTERED}" InstallLocation
BrandingText "TB Planner ${VERSION}"

Var WorkIsKept

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN "${STARTER}"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP $WorkIsKept
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE French
!insertmacro MUI_LANGUAGE PortugueseBR
!insertmacro MUI_LANGUAGE Indonesian
!insertmacro describe_file "TB Planner installer"

; Windows lets nobody write to a library that is in use. With /S there is nobody to ask, so the exit code is 2.
!macro wait_until_stopped
    ${DoWhile} ${FileExists} "$INSTDIR\program\vcruntime140.dll"
        ClearErrors
        FileOpen $2 "$INSTDIR\program\vcruntime140.dll" a
        ${IfNot} ${Errors}
            FileClose $2
            ${Break}
        ${EndIf}
        !insertmacro say_still_running
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION $0 /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro announce_file_types
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onVerifyInstDir
    StrLen $0 $INSTDIR
    ${If} $0 > ${LONGEST_FOLDER}
        Abort
    ${EndIf}
FunctionEnd

Section
    !insertmacro wait_until_stopped
    ; Only the earlier version knows which files were its own. _?= makes it run in place, so that we can wait for it.
    ReadRegStr $2 HKCU "${REGISTERED}" InstallLocation
    ${If} $2 == $INSTDIR
        ExecWait '"${UNINSTALLER}" /S _?=$INSTDIR'
    ${EndIf}

    ; This comes first, so that an installation that was cut short can be removed.
    SetOutPath $INSTDIR
    WriteUninstaller "${UNINSTALLER}"
    WriteRegStr HKCU "${REGISTERED}" DisplayName "TB Planner"
    WriteRegStr HKCU "${REGISTERED}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${REGISTERED}" DisplayIcon "${STARTER}"
    WriteRegStr HKCU "${REGISTERED}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${REGISTERED}" UninstallString '"${UNINSTALLER}"'
    WriteRegDWORD HKCU "${REGISTERED}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${REGISTERED}" NoModify 1
    WriteRegDWORD HKCU "${REGISTERED}" NoRepair 1

    File /r "${CONTENTS}"

    SetOutPath $INSTDIR
    CreateShortcut "$SMPROGRAMS\TB Planner.lnk" "${STARTER}"
    CreateShortcut "$DESKTOP\TB Planner.lnk" "${STARTER}"
    WriteRegStr HKCU "Software\Classes\.tbplan" "" "${FILE_TYPE}"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "TB Planner"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "${STARTER},0"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"${STARTER}" "%1"'
    !insertmacro announce_file_types
SectionEnd

Function un.onInit
    !insertmacro say_work_is_kept
    StrCpy $WorkIsKept $0
FunctionEnd

Section Uninstall
    !insertmacro wait_until_stopped
    !insertmacro remove_files
    Delete "${UNINSTALLER}"
    RMDir $INSTDIR

    ; If TB Planner has been installed in another folder since, the shortcuts and the file type are that one's.
    ReadRegStr $2 HKCU "${REGISTERED}" InstallLocation
    ${If} $2 == $INSTDIR
        Delete "$SMPROGRAMS\TB Planner.lnk"
        Delete "$DESKTOP\TB Planner.lnk"
        ReadRegStr $2 HKCU "Software\Classes\.tbplan" ""
        ${If} $2 == "${FILE_TYPE}"
            DeleteRegKey HKCU "Software\Classes\.tbplan"
        ${EndIf}
        DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
        DeleteRegKey HKCU "${REGISTERED}"
        !insertmacro announce_file_types
    ${EndIf}
SectionEnd
