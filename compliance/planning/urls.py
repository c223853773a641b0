from django.urls import path

from compliance.planning import estimate_views, planner_views
from compliance.planning.estimates.methods import METHODS
from compliance.planning.what_if_forms import CHANGES

urlpatterns = [
    path("planner/", planner_views.planner, name="planner"),
    *(
        path(
            f"planner/what-if/{change}/", planner_views.what_if, {"change": change}, name=f"what-if-{change}"
        )
        for change in CHANGES
    ),
    path("estimates/", estimate_views.estimates, name="estimates"),
    path("estimates/saved/<int:number>/", estimate_views.saved_estimate, name="saved-estimate"),
    *(
        path(f"estimates/{key}/", estimate_views.estimate, {"method": key}, name=f"estimate-{key}")
        for key in METHODS
    ),
]
