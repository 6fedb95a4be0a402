"""The Python API: the jobs of the command line, returning pandas and xarray objects."""

from reportgen.api.build_result import BuildResult
from reportgen.api.collocation import collocate
from reportgen.api.files import diff, inspect, open_mdb
from reportgen.api.pair_statistics import statistics
from reportgen.api.study import Study

__all__ = ["BuildResult", "Study", "collocate", "diff", "inspect", "open_mdb", "statistics"]
