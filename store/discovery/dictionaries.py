"""simplemma's dictionaries, each of which takes up to a second of Python to load.

Run as a script, it writes those that it is given the languages of, pickled.
"""

import pickle
import subprocess
import sys
from collections.abc import Collection, Mapping
from threading import Lock

_loaded: dict[str, Mapping[str, str]] = {}
_loading = Lock()


def dictionary(language: str) -> Mapping[str, str]:
    """The lemma of each word of a language."""
    if language in _loaded:  # so that it does not wait while another is loaded
        return _loaded[language]
    with _loading:
        if language not in _loaded:
            from simplemma.strategies import LOW_MEMORY_DICTIONARY_FACTORY

            _loaded[language] = LOW_MEMORY_DICTIONARY_FACTORY.get_dictionary(language)
        return _loaded[language]


def load_ahead(languages: Collection[str]) -> None:
    """Load them in another process, so that the threads of this one can go on."""
    with _loading:
        if missing := [each for each in languages if each not in _loaded]:
            done = subprocess.run([sys.executable, "-P", __file__, *missing], capture_output=True)
            if done.returncode == 0:
                _loaded.update(pickle.loads(done.stdout))


if __name__ == "__main__":
    pickle.dump({each: dictionary(each) for each in sys.argv[1:]}, sys.stdout.buffer)
