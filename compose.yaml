# Put POSTGRES_PASSWORD, and any PARLEY_URL and model keys, in a file named .env.
# Put single quotes around a value that has a $, a # or a space.
x-parley: &parley
  build: .
  restart: unless-stopped
  stop_grace_period: 20s
  env_file: .env
  environment:
    DATABASE_URL: postgres://parley@postgres/parley
    # Outside the URL, no character of the password has a special meaning.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    REDIS_URL: redis://redis
    PARLEY_AGENTS: workers
  volumes: [data:/data]
  # In a container, localhost is the container. This name reaches a model server on its host.
  extra_hosts: ["host.docker.internal:host-gateway"]

services:
  web:
    <<: *parley
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 10s
      start_period: 60s
  agents:
    <<: *parley
    command: [parley, runagents]
    depends_on:
      web: { condition: service_healthy }
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: parley
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, parley]
      interval: 3s
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  data:
  postgres:
