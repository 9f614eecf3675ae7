# Prometheus alert rules for modesd. They expect the scrape job to be named "modesd".
groups:
  - name: modesd
    rules:
      - alert: ModesdDown
        expr: up{job="modesd"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer. See systemctl status modesd."

      - alert: ModesdSensorDown
        expr: modesd_sensor_up == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has no working sensor. /healthz gives the cause."

      # The sensor and the capture have alerts of their own. This one covers the rest of /healthz.
      - alert: ModesdAlarm
        expr: >-
          modesd_alarms - modesd_capture_stopped
          > (1 - modesd_sensor_up or modesd_alarms * 0)
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has an alarm. /healthz gives the cause."

      - alert: ModesdRestarting
        expr: resets(modesd_uptime_seconds[15m]) >= 3
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} keeps restarting. See its log."

      - alert: ModesdClusterIncomplete
        expr: modesd_cluster_members < modesd_cluster_stations
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is not agreed with all stations. See modesctl status."

      - alert: ModesdClusterFlapping
        expr: increase(modesd_cluster_state_changes_total[10m]) > 6
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} keeps changing its cluster state. A link loses NIMs."

      # Users and clients come and go, so this rule watches only the cluster's nodes.
      - alert: ModesdNodeDown
        expr: modesd_peer_up{category="17"} == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has lost node {{ $labels.peer }}. See modesctl peers."

      - alert: ModesdOutputDown
        expr: modesd_output_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot send to {{ $labels.address }}."

      - alert: ModesdDroppingRecords
        expr: rate(modesd_records_dropped_total[5m]) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} drops records: {{ $labels.reason }}. The log names the sender."

      - alert: ModesdTrackTableFull
        expr: increase(modesd_tracks_refused_total[5m]) > 0
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has reached station.max_tracks."

      - alert: ModesdLoopLagging
        expr: histogram_quantile(0.9, rate(modesd_loop_lag_seconds_bucket[5m])) > 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} runs its timers over 100 ms late. The host is overloaded."

      - alert: ModesdCaptureStopped
        expr: modesd_capture_stopped == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot write its capture. The disk may be full."
