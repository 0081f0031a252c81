# Serves the layouts in deploy/dashboards to an nginx on this machine. See docs/deploying.md.
services:
  brushline:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [serve, /srv/dashboards]
    environment:
      BRUSHLINE_USERS: /var/lib/brushline/users
      BRUSHLINE_BASE_PATH: /brushline
      BRUSHLINE_PROXY: 172.30.50.1 # the host, as the container sees it
    ports:
      - 127.0.0.1:5006:5006
    volumes:
      - ./dashboards:/srv/dashboards:ro
      - state:/var/lib/brushline
      - /tmp # uploads and exports, which can be too large for memory
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    init: true
    restart: unless-stopped
    stop_grace_period: 30s

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.50.0/24
          gateway: 172.30.50.1

volumes:
  state:
