from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "compliance.api"

    def ready(self) -> None:
        from compliance.api import tokens
        from vocledger.administration.signals import credentials_ended

        credentials_ended.connect(tokens.revoke_all)
