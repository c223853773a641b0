from django.urls import path

from vocledger.mail import views

# These two lists go at the root, and under plants/<id>/.
urlpatterns = [path("accounts/reset/", views.forgot_password, name="forgot-password")]

plant_patterns = [path("settings/mail/", views.mail_page, name="mail")]
