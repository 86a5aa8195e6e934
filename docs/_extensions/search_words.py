"""
Lets the search find names such as `generator_poly`.

The theme cuts a query into runs of letters, while Sphinx indexes a name whole. So the index must cut alike.
"""

import re

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish


class RunsOfLetters(SearchEnglish):
    def split(self, input: str) -> list[str]:
        return re.findall(r"[^\W\d_]+", input)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_search_language(RunsOfLetters)
    return {"parallel_read_safe": True}
