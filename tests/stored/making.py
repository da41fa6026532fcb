"""Store a small simulated workspace as this version writes it: python -m tests.stored.making"""

import io
import json
import tarfile
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from earnotch import __version__
from earnotch.api.accounts import Accounts
from earnotch.mail.timetable import mark_done
from earnotch.sql.formats import FORMAT_VERSION
from earnotch.uploads import loading
from tests.post_office import PostOffice, recipient, with_one_line_reports
from tests.programme import PROGRAMME, Programme

HERE = Path(__file__).parent
MONTH = "2025-04"
USER, PASSWORD = "manager", "a stored workspace's password"
_SETTINGS = PROGRAMME + "simulated = true\n[[surveys.area]]\nblocks = 40\nhouseholds = 500\n"
_DOGS = "date,zone,dog_id,sex,outcome\n" + "".join(
    f"2025-0{1 + n % 4}-{1 + n % 27:02},{('North', 'South')[n % 3 % 2]},D{n},{'FM'[n % 5 % 2]},released\n"
    for n in range(400)
)
_COUNTS = "".join(f"2025-0{m}-2{d},{zone},{{0}}{d},{5 + m + d},{30 - d}{{1}}\n"
                  for m in (2, 3, 4) for d in (1, 2, 3) for zone in ("North", "South"))  # fmt: skip
_FIRST = {
    "releases/register.csv": _DOGS + "never,North,D900,F,released\n",
    "releases/mistake.csv": "date,zone,count\n2025-02-14,North,500\n",
    "counters/teams.csv": "date,zone,team,marked,unmarked\n" + _COUNTS.format("Team ", ""),
    "surveys/routes.csv": "date,zone,route,marked,unmarked,km\n" + _COUNTS.format("Route ", ",4.5"),
    "health/bites.csv": "date,bites\n2025-03,41\n2025-04,37\n",
    "captures/village.csv": "seen,resighted\n20,0\n28,9\n17,6\n22,8\n",
    "blocks/sample.csv": "date,block,dogs\n" + "".join(f"2025-03-05,{n},{20 + n % 7}\n" for n in range(10)),
    "households/doors.csv": "date,people,dogs\n" + "".join(f"2025-03-03,{3 + n % 4},{n % 2}\n" for n in range(40)),
    "vaccinations/round.csv": "date,zone,count\n2025-03-01,North,500\n",
    "transects/round.csv": "date,zone,marked,unmarked\n2025-03-02,North,60,40\n",
}
_LATER = {
    "releases/register.csv": _DOGS.replace("D7,F,released", "D7,F,died") + "never,North,D900,F,released\n",
    "counters/copy.csv": _FIRST["counters/teams.csv"],
}


def store() -> Path:
    with tempfile.TemporaryDirectory() as folder, PostOffice() as office:
        programme = with_one_line_reports(Programme(folder))
        programme.configure(office.settings() + recipient("council", "council"), base=_SETTINGS)
        for files in (_FIRST, _LATER):
            for file, content in files.items():
                programme.upload(file, content).load()
        loading.retract(programme.workspace, "mistake.csv")
        ran = programme.command("run", "--month", MONTH, "--send")
        assert (ran.exit_code, office.names) == (0, ["council"]), ran.stdout + ran.stderr
        Accounts(programme.root).add(USER, "manager", password=PASSWORD)
        mark_done(programme.workspace, datetime.now(UTC))
        status = json.loads(programme.command("status", "--json").stdout)
        (programme.root / "status.json").write_text(json.dumps(status, indent=1))
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:xz") as archive:
            archive.add(folder, ".", filter=_without_owner)
    target = HERE / f"{__version__}-format-{FORMAT_VERSION}.tar.xz"
    with target.open("xb") as file:  # One that is already stored must stay as it is.
        file.write(packed.getvalue())
    return target


def _without_owner(member):
    if member.name.endswith(".duckdb") and "warehouse" not in member.name:
        return None  # Megabytes that any run writes again.
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


if __name__ == "__main__":
    print(store())
