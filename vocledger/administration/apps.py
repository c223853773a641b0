from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class AdministrationConfig(AppConfig):
    name = "vocledger.administration"

    def ready(self) -> None:
        from vocledger.administration import activity

        user_logged_in.connect(activity.log_sign_in)
