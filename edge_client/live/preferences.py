"""Follows the preferences in the settings file while a monitor runs."""

from edge_client.errors import InputError
from edge_client.live.problems import Problems
from edge_client.private_files import stamp_of
from edge_client.settings import Settings


class LivePreferences:
    """`current` are the last that could be read. A mistake is an error only at the start."""

    def __init__(self, settings: Settings, problems: Problems) -> None:
        self._settings = settings
        self._problems = problems
        self._stamp = stamp_of(settings.path)
        self.current = settings.preferences()

    def reload(self) -> bool:
        """Whether `current` has changed. The file is read only if it has been written."""
        if (stamp := stamp_of(self._settings.path)) == self._stamp:
            return False
        self._stamp, before = stamp, self.current
        try:
            self.current = self._settings.preferences()
        except InputError as error:
            self._problems.report("settings", f"{error}; the earlier settings stay in use")
        else:
            self._problems.resolve("settings", "the settings are readable again")
        return self.current != before
