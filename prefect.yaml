# Deploys what "earnotch serve" runs to a work pool. See docs/unattended.md.
#
#   prefect work-pool create earnotch --type process
#   EARNOTCH_WORKSPACE=/srv/jaipur prefect deploy --all
#   prefect worker start --pool earnotch
#   earnotch serve /srv/jaipur --watch-only
name: earnotch

# Reads the path, the schedule and the time zone from the workspace that EARNOTCH_WORKSPACE names.
build:
  - earnotch.flows.deployments.describe_workspace:
      id: workspace

# Workers have earnotch installed, so there is no code to fetch.
push: []
pull: []

deployments:
  - name: "{{ workspace.name }}-monthly"
    entrypoint: earnotch.flows.unattended.monthly
    parameters:
      workspace: "{{ workspace.path }}"
    schedules:
      - cron: "{{ workspace.cron }}"
        timezone: "{{ workspace.timezone }}"
    work_pool: &pool
      name: earnotch

  - name: "{{ workspace.name }}-uploads"
    entrypoint: earnotch.flows.unattended.uploads
    parameters:
      workspace: "{{ workspace.path }}"
    schedules: []
    triggers:
      - type: event
        name: "earnotch-uploads-{{ workspace.name }}-pool"
        expect: [earnotch.inbox.settled]
        match:
          prefect.resource.id: "{{ workspace.inbox }}"
    work_pool: *pool
