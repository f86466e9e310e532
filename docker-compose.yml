# The whole platform on one machine, for development: docker compose up
# Every secret here is public, which is why the services run in local mode.
name: doorstep

x-image: &image
  build: { context: ., target: doorstep }
  init: true

x-service: &service
  <<: *image
  restart: unless-stopped
  stop_grace_period: 25s
  depends_on:
    migrate: { condition: service_completed_successfully }
    kafka: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:' + process.env.PORT + '/health/ready').then((r) => process.exit(r.ok ? 0 : 1))"
    interval: 5s
    timeout: 5s
    retries: 6
    start_period: 60s

x-settings: &settings
  DOORSTEP_MODE: local
  MIGRATE_AT_START: 'false'
  METRICS_PORT: '9464'
  KAFKA_BROKERS: kafka:9092
  KAFKA_REPLICATION_FACTOR: '1'
  PRINCIPAL_SECRET: local-only-principal-secret-of-compose

x-chain: &chain
  CHAIN_RPC_URL: http://anvil:8545
  CHAIN_PRIVATE_KEY: '10ca111111115cadb4e8e81f5475dfc934850d05949da08b56e9d95918c3ede1'
  # Where that account's first transaction puts it.
  CHAIN_CONTRACT: '0xd9bBC59f62c9d6f398b846447Fb546BA0A1aa06a'

services:
  gateway:
    <<: *service
    command: [node, apps/gateway/dist/main.js]
    ports: ['127.0.0.1:3000:3000']
    environment:
      <<: *settings
      DATABASE_URL: postgres://gateway:local-only@postgres:5432/gateway
      DATA_SECRET: local-only-data-secret-of-the-gateway
      ADMIN_KEY: &admin-key local-only-admin-key-of-docker-compose
      NOTIFICATIONS_READABLE: 'true'
      WEBHOOKS_ALLOW_PRIVATE: 'true'
      DELIVERY_URL: http://delivery:3000
      PROXIMITY_URL: http://proximity:3000
      ANCHORING_URL: http://anchoring:3000
      LOYALTY_URL: http://loyalty:3000
      MENU_MANAGEMENT_URL: http://menu-management:3000
      FULFILLMENT_URL: http://fulfillment:3000

  delivery:
    <<: *service
    command: [node, apps/delivery/dist/main.js]
    environment:
      <<: *settings
      DATABASE_URL: postgres://delivery:local-only@postgres:5432/delivery
      DATA_SECRET: local-only-data-secret-of-delivery

  proximity:
    <<: *service
    command: [node, apps/proximity/dist/main.js]
    environment:
      <<: *settings
      DATABASE_URL: postgres://proximity:local-only@postgres:5432/proximity
      DATA_SECRET: local-only-data-secret-of-proximity

  anchoring:
    <<: *service
    command: [node, apps/anchoring/dist/main.js]
    depends_on:
      migrate: { condition: service_completed_successfully }
      kafka: { condition: service_healthy }
      contract: { condition: service_completed_successfully }
    environment:
      <<: [*settings, *chain]
      DATABASE_URL: postgres://anchoring:local-only@postgres:5432/anchoring
      DATA_SECRET: local-only-data-secret-of-anchoring
      LOG_ORIGIN: doorstep.localhost/compose
      LOG_SIGNING_KEY: '10ca111111110224dcb156b331cc0d744c8fe60c7805ea0f91bff45af6382f16'
      ANCHOR_INTERVAL_MS: '500'
      CHAIN_ID: '31337'
      CHAIN_CONFIRMATIONS: '1'

  loyalty:
    <<: *service
    command: [node, apps/loyalty/dist/main.js]
    environment:
      <<: *settings
      DATABASE_URL: postgres://loyalty:local-only@postgres:5432/loyalty
      DATA_SECRET: local-only-data-secret-of-loyalty

  menu-management:
    <<: *service
    command: [node, apps/menu-management/dist/main.js]
    environment:
      <<: *settings
      DATABASE_URL: postgres://menu_management:local-only@postgres:5432/menu_management
      DATA_SECRET: local-only-data-secret-of-menu-management

  fulfillment:
    <<: *service
    command: [node, apps/fulfillment/dist/main.js]
    environment:
      <<: *settings
      DATABASE_URL: postgres://fulfillment:local-only@postgres:5432/fulfillment
      DATA_SECRET: local-only-data-secret-of-fulfillment
      WEBHOOKS_ALLOW_PRIVATE: 'true'

  # These three run once, and are safe to run again.
  migrate:
    <<: *image
    command:
      - sh
      - -ec
      - |
        for schema in apps/*/prisma; do
          app=$${schema%/prisma}
          name=$$(basename $$app | tr - _)
          DATABASE_URL=postgres://$$name:local-only@postgres:5432/$$name node $$app/dist/main.js migrate
        done
    depends_on:
      postgres: { condition: service_healthy }

  contract:
    <<: *image
    command: [node, apps/cli/bin/doorstep.js, deploy-contract, --fund]
    environment: *chain
    depends_on:
      anvil: { condition: service_healthy }

  sample-tenant:
    <<: *image
    command:
      [
        node,
        apps/cli/bin/doorstep.js,
        create-tenant,
        Sample Restaurants,
        --sample,
        'http://anvil:8545',
      ]
    environment:
      DOORSTEP_URL: http://gateway:3000
      DOORSTEP_KEY: *admin-key
    depends_on:
      gateway: { condition: service_healthy }
      delivery: { condition: service_healthy }
      proximity: { condition: service_healthy }
      anchoring: { condition: service_healthy }
      loyalty: { condition: service_healthy }
      menu-management: { condition: service_healthy }
      fulfillment: { condition: service_healthy }

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200]
    environment: { POSTGRES_PASSWORD: local-only }
    configs: [{ source: databases, target: /docker-entrypoint-initdb.d/databases.sql }]
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP, which the server does not offer until the databases have been created.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, postgres]
      interval: 5s
      start_period: 60s

  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:29092:29092']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: '1'
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://0.0.0.0:9092,OUTSIDE://0.0.0.0:29092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,OUTSIDE://127.0.0.1:29092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: '1'
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: '0'
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:9092']
      interval: 10s
      timeout: 20s
      start_period: 90s

  anvil:
    build: { context: ., target: chain }
    init: true
    restart: unless-stopped
    command:
      [
        anvil,
        --host,
        0.0.0.0,
        --port,
        '8545',
        --quiet,
        --prune-history,
        '64',
        --state,
        /data/chain.json,
        --state-interval,
        '60',
      ]
    volumes: ['chain:/data']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://anvil:8545').then(() => process.exit(0))"]
      interval: 5s
      start_period: 30s

configs:
  databases:
    content: |
      SELECT format('CREATE ROLE %I LOGIN PASSWORD %L', name, 'local-only'),
        format('CREATE DATABASE %1$$I OWNER %1$$I', name),
        format('REVOKE ALL ON DATABASE %I FROM PUBLIC', name)
      FROM unnest('{gateway,delivery,proximity,anchoring,loyalty,menu_management,fulfillment}'::text[]) AS name
      \gexec

volumes:
  postgres:
  kafka:
  chain:
