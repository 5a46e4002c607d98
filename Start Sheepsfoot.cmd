@echo off
rem On Windows, double-click this file to open your logbook.
setlocal
title Sheepsfoot
if not exist "%~dp0run.py" goto not_unpacked

rem Each is tried, because Windows has a "python" that only points to its store.
set "FOUND=py -3"
%FOUND% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if %errorlevel% equ 0 goto found
set "FOUND=python"
%FOUND% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if %errorlevel% equ 0 goto found

echo Sheepsfoot needs Python 3.11 or later, which is free, and this computer does not have it.
echo Get the "Windows installer (64-bit)" from https://www.python.org/downloads/windows/ and run it.
echo Then double-click this file again.
goto failed

:not_unpacked
echo This file works only inside the Sheepsfoot folder.
echo If you opened a ZIP file, right-click it, choose Extract All, and double-click this file in the new folder.
goto failed

:found
%FOUND% "%~dp0run.py" start %*
if %errorlevel% equ 0 exit /b 0

:failed
echo.
pause
exit /b 1
