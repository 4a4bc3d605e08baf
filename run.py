"""Set up TB Planner and start it, on any system with a 64-bit Python from 3.11 to 3.15.

python run.py [ARGUMENTS]   open the dashboard; the arguments go to tbplan
python run.py test [...]    run the tests; further arguments go to pytest
python run.py lint          run ruff and mypy
python run.py benchmark     measure speed
python run.py study         run the long studies of accuracy
python run.py package       build the Windows zip and installer
"""

# Python 3.6 must be able to read this file and reach main(), to be told that it is too old.

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
EARLIER = ROOT / ".venv.earlier"  # a whole environment waits here until the one that replaces it is whole too
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
HALF_DONE = VENV / "half-done"
MADE_AT = VENV / "made-at"
WHEELS = ROOT / "wheels"  # if this folder exists, nothing is downloaded
OLDEST = (3, 11)
NEWEST = (3, 15)
SUPPORTED = "a 64-bit Python from {}.{} to {}.{}".format(*OLDEST, *NEWEST)
MODULES = {"test": "pytest", "benchmark": "benchmarks", "study": "studies", "package": "windows"}
OFFLINE_HELP = "See 'Installing with no internet' in docs/facilitators-guide.md."
OFFLINE = f"There is no internet connection, or it broke. Connect and try again. {OFFLINE_HELP}"
BAD_PROXY = (
    "This computer is set to use a proxy, which cannot be reached or refused the connection. Check the network. "
    "Then ask your office for the proxy's address and password, and give them in the variable HTTPS_PROXY."
)

# What pip or the system says, and what it means. The first that matches counts.
LOCAL_CAUSES = {
    r"Errno 28\]|WinError 112\]|No space left|quota exceeded": (
        "The disk is full. Free 2 GB, for this folder and for temporary files, and try again."
    ),
    r"Long Path support|WinError 206\]|File name too long": (
        "This folder's path is too long. Move the folder to a shorter one, such as C:\\tb-planner."
    ),
    r"Errno (13|30)\]|WinError (5|19|32)\]": (
        "Files in this folder cannot be changed. Stop TB Planner if it is running, "
        "or copy the folder to a place where you may write."
    ),
    r"Wheel .* is invalid|BadZipFile|DO NOT MATCH THE HASHES": (
        "A library's file is damaged. Download it, or copy the folder 'wheels', again."
    ),
}
NETWORK_CAUSES = {
    r"ssl module .*not available|ssl-missing": "This Python cannot make secure connections. Install another.",
    r"TLS CA certificate bundle": (
        "A setting names a certificate file that does not exist. "
        "Correct or remove the variable CURL_CA_BUNDLE, REQUESTS_CA_BUNDLE or PIP_CERT."
    ),
    r"CERTIFICATE_VERIFY_FAILED|SSLCertVerificationError|ssl-verification-failed": (
        "The download's certificate is not trusted. Check this computer's date. If your office inspects secure "
        "connections, ask for its certificate file, and name it in the variable PIP_CERT."
    ),
    r"ProxyError|proxy-connection-failed|Tunnel connection failed": BAD_PROXY,
    r"connection.(broken|failed|timeout)|Connection\w*Error|timed out|[Ii]ncomplete(Read|-download)": OFFLINE,
}


class SetupError(Exception):
    """Why the libraries cannot be installed, in words for the user."""


def this_python() -> str:
    """All that decides which wheels fit."""
    threading = " (free-threaded)" if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
    return f"{platform.python_implementation()} {platform.python_version()}{threading} on {sysconfig.get_platform()}"


def require_supported_python() -> None:
    version = sys.version_info[:2]
    if version < OLDEST:
        fault = "too old"
    elif version > NEWEST:
        fault = "too new: the libraries' pinned versions have no wheels for it"
    elif sys.maxsize < 2**32:
        fault = "a 32-bit one"
    else:
        return
    raise SetupError(
        f"TB Planner needs {SUPPORTED}. This Python, {platform.python_version()}, is {fault}. "
        "Install one of those beside it, and start run.py with that."
    )


def known_cause(causes: "dict[str, str]", output: str) -> str:
    return next((cause for pattern, cause in causes.items() if re.search(pattern, output)), "")


def cause_of_failure(output: str) -> str:
    """Why pip failed. It ends with "no matching distribution" for a missing wheel and a missing network alike."""
    local_cause = known_cause(LOCAL_CAUSES, output)
    if local_cause:
        return local_cause
    missing = re.search(r"No matching distribution found for ([^\s;]+)", output)
    if missing and WHEELS.is_dir():
        return (
            f"The folder 'wheels' has no {missing[1]} for {this_python()}. It is incomplete, or was filled for "
            f"another Python or system. Fill it again, or remove it to use the internet. {OFFLINE_HELP}"
        )
    saw_other_versions = re.search(r"\(from versions: \d", output)
    network_cause = known_cause(NETWORK_CAUSES, output)
    if network_cause == OFFLINE and "https" in urllib.request.getproxies():  # a new pip does not say whom it called
        network_cause = BAD_PROXY
    if network_cause and not saw_other_versions:
        return network_cause
    if not missing:
        return "The cause is not one that TB Planner knows. Pip's last words are above."
    if not saw_other_versions and "Collecting " not in output:  # each list starts with a wheel that fits everywhere
        return (
            "The package index offered no libraries. A firewall or a sign-in page may stand in the way, "
            f"or pip's settings may name another index. {OFFLINE_HELP}"
        )
    return (
        f"{missing[1]} has no wheel (ready-made package) for {this_python()}. The internet connection is not the "
        "cause. 'Systems' in docs/command-line.md lists the Pythons, processors and systems that have one."
    )


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def stamp_of(requirements: str) -> Path:
    return VENV / f"{requirements}.installed"


def digest_of(requirements: str) -> str:
    return hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()


def is_installed(requirements: str) -> bool:
    return text_of(stamp_of(requirements)) == digest_of(requirements)


def is_whole() -> bool:
    return any(VENV.glob("*.installed")) and not HALF_DONE.exists()


def reason_to_rebuild() -> str:
    """Nothing, if .venv can be used."""
    if not VENV.exists():
        return "there is none yet"
    if not is_whole():
        return "its installation did not finish"
    settings = dict(re.findall(r"(?m)^(\S+) = (.*)$", text_of(VENV / "pyvenv.cfg")))
    home = Path(getattr(sys, "_base_executable", sys.executable)).parent  # the same from inside an environment
    is_same_place = Path(settings.get("home", "")).resolve() == home.resolve()
    if not (PYTHON.exists() and is_same_place and settings.get("version") == "{}.{}.{}".format(*sys.version_info)):
        return "another Python made it"
    if MADE_AT.exists() and text_of(MADE_AT) != str(VENV.resolve()):
        return "the folder has moved"
    return ""


def make_environment() -> None:
    try:
        venv.create(VENV, with_pip=True, clear=True)
    except (subprocess.CalledProcessError, SystemExit) as error:
        cause = known_cause(LOCAL_CAUSES, str(getattr(error, "output", "")))
        advice = "This Python cannot make an environment. On Debian or Ubuntu, install python3-venv and try again."
        raise SetupError(cause or advice) from error
    MADE_AT.write_text(str(VENV.resolve()), encoding="utf-8", errors="replace")


def install(requirements: str) -> None:
    """Wheels only, since users have no compiler."""
    print(f"Installing {requirements}. This takes a few minutes, once.", flush=True)
    command = [str(PYTHON), "-u", "-m", "pip", "install", "--only-binary", ":all:", "--no-user", "--no-input"]
    command += ["--disable-pip-version-check", "-r", requirements]
    if WHEELS.is_dir():
        command += ["--no-index", "--find-links", WHEELS.name]
    environment = dict(os.environ, PYTHONPATH="", PYTHONIOENCODING="utf-8", PIP_QUIET="0")
    lines = []
    with subprocess.Popen(
        command,
        cwd=ROOT,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as pip:
        for line in pip.stdout or ():
            lines.append(line)
            if line.startswith("Installing collected packages"):  # until now, it has changed nothing
                HALF_DONE.touch()
    if pip.returncode:
        for line in lines[-4:]:
            print(f"    {line.rstrip()[:300]}", file=sys.stderr)
        raise SetupError("The installation failed. " + cause_of_failure("".join(lines)))
    stamp_of(requirements).write_text(digest_of(requirements), encoding="utf-8")
    HALF_DONE.unlink(missing_ok=True)


def rebuild(requirements: str) -> None:
    """If this fails, the earlier environment is put back."""
    if is_whole():
        shutil.rmtree(EARLIER, ignore_errors=True)
        VENV.rename(EARLIER)
    try:
        make_environment()
        install(requirements)
    except BaseException:
        shutil.rmtree(VENV, ignore_errors=True)
        if EARLIER.exists():
            EARLIER.rename(VENV)
        raise
    shutil.rmtree(EARLIER, ignore_errors=True)


def still_works(requirements: str) -> bool:
    if not (is_whole() and is_installed(requirements) and PYTHON.exists()):
        return False
    return subprocess.call([str(PYTHON), "-c", "import numpy"], stderr=subprocess.DEVNULL) == 0


def prepare(requirements: str) -> None:
    """Leave a .venv that has this pinned list."""
    reason = reason_to_rebuild()
    if not reason:
        if not is_installed(requirements):
            install(requirements)
        return
    print(f"Making .venv, because {reason}.", flush=True)
    try:
        rebuild(requirements)
    except SetupError as error:
        if not still_works(requirements):
            raise
        # A workshop with no internet must not stop because a folder was renamed.
        print(f"{error}\nThe earlier .venv still works, so it is used for now.", file=sys.stderr, flush=True)


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python, and give its exit code."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.call([str(PYTHON), *arguments], cwd=folder, env={**os.environ, "PYTHONPATH": path})


def requirements_of(command: str) -> str:
    if command == "lint" or command in MODULES:
        return "requirements-test.txt"
    return "requirements-fit.txt" if command == "fit" else "requirements.txt"


def main(arguments: "list[str]") -> int:
    """Install what the command needs, and run it."""
    command = arguments[0] if arguments else ""
    try:
        require_supported_python()
        prepare(requirements_of(command))
    except SetupError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"The installation failed. {known_cause(LOCAL_CAUSES, str(error))}\n    {error}")
    if command == "lint":
        return python("-m", "ruff", "check") or python("-m", "ruff", "format", "--check") or python("-m", "mypy")
    if command not in MODULES:
        return python("-P", "-m", "tbmodel", *arguments, folder=Path.cwd())  # -P: no import from the user's folder
    if command != "package":
        python("-m", "tests.programs")
    # A browser test spends a third of its time waiting, so three workers keep two cores busy.
    usual = ["-n", "3", "--dist", "worksteal"] if command == "test" else []
    return python("-m", MODULES[command], *(arguments[1:] or usual))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
