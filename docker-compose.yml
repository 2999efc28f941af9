# PostgreSQL, the Prefect server, the planner and the web app. Copy .env.example to .env first, and see docs/operations.md.
name: replen

x-replen: &replen
  build: .
  init: true
  restart: unless-stopped

x-no-telemetry: &no-telemetry
  DO_NOT_TRACK: "1"
  PREFECT_SERVER_ANALYTICS_ENABLED: "false"
  PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT: "false"
  PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
  PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"

x-clients: &clients
  REPLEN_DATABASE_URL: postgresql+psycopg://replen@postgres:5432/replen
  # Apart from the URL, so that it needs no escaping. PGPASSWORD would be sent to the user's own database too.
  REPLEN_DATABASE_PASSWORD: ${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in .env}
  PREFECT_API_URL: http://prefect:4200/api
  PREFECT_API_AUTH_STRING: admin:${UI_PASSWORD:?Set UI_PASSWORD in .env}
  PREFECT_UI_URL: http://127.0.0.1:${UI_PORT:-4200}

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 5
  start_period: 120s

x-servers-are-up: &servers-are-up
  postgres: { condition: service_healthy }
  prefect: { condition: service_healthy }

services:
  postgres:
    image: postgres:17.6-bookworm
    user: postgres
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: replen
      POSTGRES_DB: replen
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in .env}
    ports: ["127.0.0.1:${DATABASE_PORT:-5432}:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checked
      test: [CMD, pg_isready, --dbname, "postgresql://replen@127.0.0.1:5432/replen"]

  prefect:
    <<: *replen
    command: [prefect, server, start, --host, 0.0.0.0, --port, "4200"]
    environment:
      <<: *no-telemetry
      PREFECT_HOME: /data
      PREFECT_SERVER_API_AUTH_STRING: admin:${UI_PASSWORD:?Set UI_PASSWORD in .env}
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /data/ui
      PREFECT_SERVER_DATABASE_TIMEOUT: "60"
      PREFECT_SERVER_REGISTER_BLOCKS_ON_START: "false"
      PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION: "false"
      PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED: events,flow_runs
      PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD: P${REPLEN_SCHEDULE__KEEP_DAYS:-90}D
    ports: ["127.0.0.1:${UI_PORT:-4200}:4200"]
    volumes: ["prefect:/data"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:4200/api/health')"]

  planner:
    <<: *replen
    command: [replen, serve]
    env_file: [{ path: .env, required: false }]
    environment:
      <<: *clients
      REPLEN_SCHEDULE__NAME: ${REPLEN_SCHEDULE__NAME:-replen}
      REPLEN_SCHEDULE__FOLDER: /data/plans
      # For the health check, which fails once the planner stops asking for due runs.
      PREFECT_RUNNER_SERVER_ENABLE: "true"
      PREFECT_RUNNER_SERVER_HOST: 127.0.0.1
      PREFECT_RUNNER_SERVER_PORT: "8080"
      PREFECT_RUNNER_SERVER_MISSED_POLLS_TOLERANCE: "12"
    volumes: ["planner:/data"]
    depends_on: *servers-are-up
    stop_grace_period: 60s
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8080/health')"]

  app:
    <<: *replen
    command: [replen, app, --host, 0.0.0.0, --port, "8000"]
    env_file: [{ path: .env, required: false }]
    environment:
      <<: *clients
      REPLEN_APP__ADMIN_PASSWORD: ${UI_PASSWORD:?Set UI_PASSWORD in .env}
    ports: ["127.0.0.1:${APP_PORT:-8000}:8000"]
    volumes: ["planner:/data"]
    depends_on: *servers-are-up
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/sign-in')"]

  # Anyone who can reach Dask can run code on it, so it has no published port.
  dask-scheduler:
    <<: *replen
    profiles: [dask]
    command: [dask, scheduler, --host, 0.0.0.0, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    environment: *no-telemetry
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 8786))"]

  dask-worker:
    <<: *replen
    profiles: [dask]
    command:
      [dask, worker, "tcp://dask-scheduler:8786", --host, 0.0.0.0, --worker-port, "8790", --nthreads, "1",
       --no-nanny, --no-dashboard]
    environment:
      <<: [*no-telemetry, *clients]
    deploy: { replicas: 2 }
    depends_on:
      dask-scheduler: { condition: service_healthy }
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 8790))"]

  # Loads the generated example company into the same database, and plans it once.
  demo:
    <<: *replen
    profiles: [demo]
    restart: "no"
    command: [replen, demo, --use-settings, --folder, /data/demo]
    environment: *clients
    depends_on: *servers-are-up

volumes:
  postgres:
  prefect:
  planner:
