; An installer for one user, which needs no administrator. build.sh defines VERSION, FILES, ICON and OUT.

Target amd64-unicode
!include MUI2.nsh

Name Dormouse
OutFile "${OUT}"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
; The user's settings and models are in $LOCALAPPDATA\dormouse, which nothing here touches.
InstallDir "$LOCALAPPDATA\Programs\Dormouse"
BrandingText "Dormouse ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName Dormouse
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "Dormouse installer"
VIAddVersionKey LegalCopyright "MIT licence"

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Dormouse"
!define APP_PATH "Software\Microsoft\Windows\CurrentVersion\App Paths\dormouse.exe"
!define FILE_TYPE "Dormouse.Recording"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs Dormouse ${VERSION} for you alone, and needs no administrator.$\r$\n$\r$\nSettings, models and scorings of an earlier version are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\dormouse.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your scorings, settings and models stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro EachExtension action
    !insertmacro ${action} .edf
    !insertmacro ${action} .bdf
    !insertmacro ${action} .rec
    !insertmacro ${action} .mat
    !insertmacro ${action} .csv
    !insertmacro ${action} .pvfs
    !insertmacro ${action} .smr
    !insertmacro ${action} .rhd
    !insertmacro ${action} .rhs
    !insertmacro ${action} .vhdr
    !insertmacro ${action} .set
    !insertmacro ${action} .oebin
    !insertmacro ${action} .continuous
!macroend

; An entry under "Open with". The program that a double click opens stays the same.
!macro Offer extension
    WriteRegStr HKCU "Software\Classes\${extension}\OpenWithProgids" "${FILE_TYPE}" ""
!macroend

!macro Withdraw extension
    DeleteRegValue HKCU "Software\Classes\${extension}\OpenWithProgids" "${FILE_TYPE}"
!macroend

; A program that is running cannot be replaced or removed.
!macro RequireClosed program
    ${DoWhile} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Dormouse is open. Close it, and press Retry." /SD IDCANCEL IDRETRY +2
        Abort "Dormouse is open."
    ${Loop}
!macroend

!macro RefreshExplorer
    System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
    !insertmacro RequireClosed dormouse.exe
    !insertmacro RequireClosed dormouse.com
    SetOutPath "$INSTDIR"
    File "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; The shortcuts start in this folder.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\Dormouse.lnk" "$INSTDIR\dormouse.exe"
    CreateShortcut "$SMPROGRAMS\Dormouse command prompt.lnk" "$SYSDIR\cmd.exe" '/k path $INSTDIR;%PATH%'

    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "Sleep recording"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\dormouse.exe,0"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\dormouse.exe" "%1"'
    !insertmacro EachExtension Offer
    WriteRegStr HKCU "${APP_PATH}" "" "$INSTDIR\dormouse.exe"

    WriteRegStr HKCU "${LISTING}" DisplayName Dormouse
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "$INSTDIR\dormouse.exe"
    WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
    !insertmacro RefreshExplorer
SectionEnd

Section Uninstall
    !insertmacro RequireClosed dormouse.exe
    !insertmacro RequireClosed dormouse.com
    ; By name, so that what a user has put into the folder stays.
    Delete "$INSTDIR\dormouse.exe"
    Delete "$INSTDIR\dormouse.com"
    Delete "$INSTDIR\licence.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Dormouse.lnk"
    Delete "$SMPROGRAMS\Dormouse command prompt.lnk"
    !insertmacro EachExtension Withdraw
    DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
    DeleteRegKey HKCU "${APP_PATH}"
    DeleteRegKey HKCU "${LISTING}"
    !insertmacro RefreshExplorer
SectionEnd
