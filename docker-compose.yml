# docker compose up --build                                  one container on 127.0.0.1:8000
# docker compose --profile replicas up --build proxy         two replicas behind nginx on 127.0.0.1:8080
# docker compose --profile speech up --build voice           in front of Piper: speech on 8001
x-service: &service
  build: .
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    PHRASEBREAK_API_KEY: ${PHRASEBREAK_API_KEY:-}
    PHRASEBREAK_WORKERS: ${PHRASEBREAK_WORKERS:-1}

services:
  phrasebreak:
    <<: *service
    ports: ["127.0.0.1:8000:8000"]

  voice:
    <<: *service
    profiles: [speech]
    ports: ["127.0.0.1:8001:8000"]
    environment:
      PHRASEBREAK_API_KEY: ${PHRASEBREAK_API_KEY:-}
      PHRASEBREAK_SPEECH_ENGINE: tcp://piper:10200
    depends_on: [piper]

  piper:
    image: rhasspy/wyoming-piper
    profiles: [speech]
    command: --voice en_US-ljspeech-medium
    volumes: ["voices:/data"]
    restart: unless-stopped

  replica-1:
    <<: *service
    profiles: [replicas]

  replica-2:
    <<: *service
    profiles: [replicas]

  proxy:
    image: nginx:1.28-alpine
    profiles: [replicas]
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    restart: unless-stopped
    depends_on:
      replica-1: { condition: service_healthy }
      replica-2: { condition: service_healthy }

volumes:
  voices:
