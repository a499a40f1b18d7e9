import importlib.util
import sys
from pathlib import Path

import pytest

# Make tests/support importable without putting tests/ on sys.path, where its folders would hide the real packages.
pytest.register_assert_rewrite("support")
spec = importlib.util.spec_from_file_location("support", Path(__file__).parent / "support" / "__init__.py")
sys.modules["support"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["support"])
