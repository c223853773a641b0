# The site, a worker and beat, on PostgreSQL and Redis. Put your settings in .env: see docs/deploying.md.

x-vocledger: &vocledger
  build: .
  init: true
  restart: unless-stopped
  # The site takes up to two minutes to finish the requests in hand.
  stop_grace_period: 130s
  environment:
    DATABASE_URL: postgresql://vocledger@postgres/vocledger
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    SITE_URL: ${SITE_URL:-http://localhost:8000}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-}
    SWEEP_SECONDS: ${SWEEP_SECONDS:-}
    SECRET_KEY: ${SECRET_KEY:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    SESSION_HOURS: ${SESSION_HOURS:-}
    # Safe only because the port below is published on loopback, where nothing but the TLS proxy reaches it.
    TRUSTED_PROXY: "*"
  volumes:
    - data:/data

services:
  web:
    <<: *vocledger
    command: vocledger serve --host 0.0.0.0 --port 8000
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 2m

  # Web brings the database up to date before it answers, so these two wait for it.
  # Two long exports and the mail may each take one of the worker's processes, which leaves one for results.
  worker:
    <<: *vocledger
    command: celery -A vocledger.celery worker --concurrency 4 --loglevel WARNING
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD-SHELL, "celery -A vocledger.celery inspect ping --timeout 10 --destination celery@$$(hostname)"]
      interval: 1m
      timeout: 30s
      start_period: 1m

  beat:
    <<: *vocledger
    command: celery -A vocledger.celery beat --loglevel WARNING
    depends_on:
      web: {condition: service_healthy}
    # The site is ready only while the sweep that beat sends keeps running.
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - "from urllib.request import Request, urlopen; urlopen(Request('http://web:8000/readyz', headers={'Host': 'localhost'}))"
      interval: 1m
      timeout: 10s
      start_period: 3m

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: vocledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a long random POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, vocledger]
      interval: 5s
      start_period: 1m

  # Work to be done is kept in the database, so Redis needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save "" --appendonly no
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
