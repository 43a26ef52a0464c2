"""What a decision needs: depths, volumes in place, the prognosis of a well, and where to drill."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
