"""Each module of views lists its own routes."""

from importlib import import_module
from pkgutil import walk_packages

from sheepsfoot.web import views

urlpatterns = [
    route
    for module in walk_packages(views.__path__, f"{views.__name__}.")
    for route in getattr(import_module(module.name), "routes", ())
]
handler400 = "sheepsfoot.web.serving.middleware.bad_request"
