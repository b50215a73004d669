@echo off
rem Double-click to open the cab. The texts have no umlauts, so that they suit every code page.
setlocal
if not exist "%~dp0start.py" goto packed

rem Each candidate must prove itself: the Store's stub is called python too, and fails this test.
set "python=py -3"
call %python% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if %errorlevel% equ 0 goto found
set "python=python"
call %python% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if %errorlevel% equ 0 goto found
set "python=python3"
call %python% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if %errorlevel% equ 0 goto found

echo pzb braucht Python 3.11 oder neuer. Es von https://www.python.org/downloads/ installieren,
echo dann diese Datei noch einmal doppelklicken.
echo.
echo pzb needs Python 3.11 or later. Install it from https://www.python.org/downloads/,
echo then double-click this file again.
goto failed

:packed
echo Zuerst den ganzen ZIP-Ordner entpacken: Rechtsklick, "Alle extrahieren". Dann diese Datei dort starten.
echo.
echo First unpack the whole ZIP folder: right-click, "Extract All". Then start this file there.
goto failed

:found
%python% "%~dp0start.py" cab %*
if %errorlevel% equ 0 exit /b 0

:failed
echo.
pause
exit /b 1
