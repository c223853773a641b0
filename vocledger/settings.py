"""Settings, all from the environment. docs/deploying.md lists the variables."""

from datetime import timedelta
from pathlib import Path

from vocledger import environment

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates inside the package; a checkout has them beside it.
_TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"

# Where things are

DATA_DIR = environment.prepared(environment.data_folder())
DATABASES = {"default": environment.database(DATA_DIR)}
REDIS_URL = environment.redis_url()  # Blank: jobs run inside the web process.
SITE_URL = environment.site_url()
DEMO = environment.text("VOCLEDGER_DEMO") == "1"
DEBUG = environment.text("VOCLEDGER_DEBUG") == "1"

MAIL_ENABLED = bool(environment.text("EMAIL_URL"))
globals().update(environment.mail())
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.sender(SITE_URL)

# The application

INSTALLED_APPS = [
    "vocledger.accounts",
    "vocledger.ledger",
    "vocledger.administration",
    "vocledger.background",
    "vocledger.mail",
    "compliance",
    "compliance.uploads",
    "compliance.sheets",
    "compliance.api",
    "compliance.planning",
    "reports",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "csp",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "lucide",
    "ninja",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "vocledger.accounts.access.AccessMiddleware",
    "compliance.web.plant_units.PlantUnitsMiddleware",
    "vocledger.drafts.DraftMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "vocledger.urls"
WSGI_APPLICATION = "vocledger.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["vocledger.tags"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "vocledger.accounts.access.template_context",
                "vocledger.drafts.template_context",
            ],
        },
    }
]
# The largest form is a Daily log with 400 usual rows and 500 added ones, of 8 fields each.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_NUMBER_FILES = 100
DATA_UPLOAD_MAX_MEMORY_SIZE = 2_621_440  # 2.5 MB of text in a form, or in a call to the API.
FORM_RENDERER = "vocledger.form_renderer.FormRenderer"
DJANGO_TABLES2_TEMPLATE = "parts/table.html"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_PACKAGE / "static"]
WHITENOISE_USE_FINDERS = True  # Served from the packages themselves, so there is nothing to collect.

TIME_ZONE = "UTC"  # A plant's pages use the plant's own zone.
USE_TZ = True
USE_I18N = False
FORMAT_MODULE_PATH = "vocledger.formats"

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
PASSWORD_RESET_TIMEOUT = 24 * 3600
SESSION_COOKIE_AGE = environment.whole_number("SESSION_HOURS", 12) * 3600
# Cookies ignore the port, and a demo may be served beside the real site.
SESSION_COOKIE_NAME = "vocledger_demo" if DEMO else "vocledger"
CSRF_COOKIE_NAME = "vocledger_demo_csrf" if DEMO else "csrftoken"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# Both together: a shared tablet is not locked by one person's slips, nor a manager from afar.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "vocledger.accounts.passwords.attempted_name"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
# A failed attempt is stored with its form, less the field "password" and these.
AXES_SENSITIVE_PARAMETERS = ["old_password", "new_password1", "new_password2", "code", "csrfmiddlewaretoken"]
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False
OTP_TOTP_ISSUER = "vocledger"

# Security

SECRET_KEY = environment.secret_key(DATA_DIR)
ALLOWED_HOSTS = environment.allowed_hosts(SITE_URL)
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # Bootstrap draws its controls with data: images.
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

BEHIND_TLS = SITE_URL.startswith("https://")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_TLS
SECURE_REDIRECT_EXEMPT = [r"^healthz/?$", r"^readyz/?$"]
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
# Joining the browsers' preload list binds a company's whole domain. That is its owner's choice.
SILENCED_SYSTEM_CHECKS = ["security.W021"]

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
