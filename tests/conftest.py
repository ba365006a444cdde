import gc
import os

from hypothesis import settings

# Test workers already fill the cores; threaded linear algebra would only fight them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """All that is imported by now stays, so the collector need not walk it again and again."""
    gc.freeze()


def pytest_collection_modifyitems(items):
    """Whatever drives a browser is slow."""
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker("slow")
