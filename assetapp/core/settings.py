"""Settings, from `ASSETAPP_*` environment variables, and where the package's files are."""

from importlib.metadata import distribution
from pathlib import Path
from typing import Literal

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from assetapp.core.errors import RefusedError

_PACKAGE = Path(__file__).parent.parent


class Settings(BaseSettings):
    """Each setting is read from the variable of its name: `home` from ASSETAPP_HOME."""

    model_config = SettingsConfigDict(env_prefix="ASSETAPP_", env_ignore_empty=True)

    home: Path = Field(default_factory=lambda: user_data_path("assetapp", appauthor=False))
    database_url: str | None = None
    job_interval_s: int = Field(default=60, ge=1)
    max_upload_mb: int = Field(default=100, ge=1)
    inbox: Path | None = None
    backup_folder: Path | None = None
    trusted_proxy: str | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    @property
    def backups(self) -> Path:
        """The folder for scheduled backups, and for the data that a restore replaces."""
        return self.backup_folder or self.home / "backups"

    @property
    def watched_folder(self) -> Path:
        """The folder whose files the jobs import."""
        return self.inbox or self.home / "inbox"


def load_settings() -> Settings:
    """Read the environment. A malformed value stops start-up and names its variable."""
    try:
        return Settings()
    except ValidationError as error:
        problem = error.errors()[0]
        variable = f"ASSETAPP_{problem['loc'][0]}".upper()
        raise RefusedError(f"{variable}: {problem['msg']}") from None


def bundled(folder: str) -> Path:
    """The path of `templates` or `migrations`.

    They are inside the package once it is installed, and beside it in a checkout.
    """
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


def installed_file(package: str, path: str) -> Path:
    """A file that a dependency ships, found without the cost of importing it."""
    return Path(str(distribution(package).locate_file(f"{package}/{path}")))
