import pytest
import wide


@pytest.fixture(scope="module", params=["stress", "market"])
def cases(request):
    """A search that takes this runs once on each family."""
    return getattr(wide, request.param)
