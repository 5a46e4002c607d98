import atexit
import os
import shutil
import tempfile

os.environ["SHEEPSFOOT_DATA"] = _folder = tempfile.mkdtemp(prefix="sheepsfoot-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
# Neither the tests nor the commands that they run may reach a real logbook.
for _name in ("DATABASE_URL", "SHEEPSFOOT_FILES", "SHEEPSFOOT_STORAGE", "SHEEPSFOOT_STORAGE_OPTIONS"):
    os.environ.pop(_name, None)
# Nor may they send real mail.
for _name in [each for each in os.environ if each.startswith(("SHEEPSFOOT_SMTP_", "SHEEPSFOOT_MAIL_"))]:
    del os.environ[_name]

from sheepsfoot.web import environment  # noqa: E402
from sheepsfoot.web.settings import *  # noqa: E402, F403
from sheepsfoot.web.settings import ALLOWED_HOSTS, DATA, DATABASES  # noqa: E402

FETCH_RUNTIME = False
ALLOWED_HOSTS.append("testserver")
if environment.one_of("SHEEPSFOOT_TEST_ON", "sqlite", "postgresql") == "postgresql":
    from tests.web.postgres import Postgres

    _postgres = Postgres()
    atexit.register(_postgres.remove)
    DATABASES["default"] = environment.database(_postgres.url("logbook")) | {"CONN_MAX_AGE": 0}
else:
    # A real file, so that a live server's threads share it as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": DATA / "test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
