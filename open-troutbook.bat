@echo off
rem Double-click this on Windows. It installs troutbook into .venv the first time, and opens it in the browser.
pushd "%~dp0"
if exist .venv\installed goto open

echo Installing troutbook. This takes a few minutes, and is done only once.
py -3 -m venv .venv
if errorlevel 1 python -m venv .venv
.venv\Scripts\python.exe -m pip install -c constraints.txt -e .
if errorlevel 1 goto failed
if not exist .venv\Scripts\python.exe goto failed
echo done>.venv\installed

:open
.venv\Scripts\python.exe -m analysis open %*
if errorlevel 1 pause
exit /b

:failed
echo troutbook was not installed. It needs Python 3.11 or later, from python.org, and a network.
echo For more help, read book\guide\install.md.
pause
