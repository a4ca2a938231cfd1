# Tirek with TimescaleDB on one machine. See docs/deploy.md.
x-lasting: &lasting
  restart: unless-stopped
  stop_grace_period: 2m
  logging:
    driver: local

services:
  database:
    <<: *lasting
    image: timescale/timescaledb:2.29.2-pg18
    # A backup locks every chunk, and each day of waveforms is one.
    command: [postgres, -c, max_locks_per_transaction=512]
    environment:
      POSTGRES_USER: tirek
      POSTGRES_DB: tirek
      POSTGRES_PASSWORD: "${DATABASE_PASSWORD:?set it in deploy/.env}"
      TIMESCALEDB_TELEMETRY: "off"
      TS_TUNE_MAX_CONNS: "100"
    shm_size: 256m
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the server that runs while the image sets itself up has only a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tirek]
      interval: 5s
      start_period: 5m

  tirek:
    <<: *lasting
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    depends_on:
      database:
        condition: service_healthy
    environment:
      TIREK_DATABASE_URL: "postgresql://tirek:${DATABASE_PASSWORD}@database/tirek"
      # Without it, the first administrator's password would be printed into the container's log.
      TIREK_ADMIN_TOKEN: "${TIREK_ADMIN_TOKEN?set it in deploy/.env}"
      # The embedded broker then has each message on the disk before it acknowledges it.
      TIREK_MQTT_SYNC_ALWAYS: "true"
      TIREK_WORKERS: "${TIREK_WORKERS:-1}"
    ports:
      - "${HTTP_ADDRESS:-127.0.0.1:8050}:8050"
      - "${MQTT_ADDRESS:-1883}:1883"
    volumes:
      - broker:/var/lib/tirek
      - backups:/var/lib/tirek-backups

volumes:
  database:
  broker:
  backups:
