# For `promtool test rules`. Each station but "well" has one trouble, and must raise just its alert.
rule_files: [../../conf/alerts.yml]
evaluation_interval: 30s
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="modesd", instance="well"}', values: 1 1 0 1+0x20 }
      - { series: 'modesd_sensor_up{instance="well"}', values: 1+0x20 }
      - { series: 'modesd_alarms{instance="well"}', values: 0+0x20 }
      - { series: 'modesd_capture_stopped{instance="well"}', values: 0+0x20 }
      - { series: 'modesd_uptime_seconds{instance="well"}', values: 60+60x10 0+60x10 }
      - { series: 'modesd_cluster_members{instance="well"}', values: 3+0x18 2 2 }
      - { series: 'modesd_cluster_stations{instance="well"}', values: 3+0x20 }
      - { series: 'modesd_cluster_state_changes_total{instance="well"}', values: 1+0x15 3+0x5 }
      - { series: 'modesd_peer_up{instance="well", category="17", peer="20/2"}', values: 1+0x20 }
      - { series: 'modesd_peer_up{instance="well", category="7", peer="20/210"}', values: 0+0x20 }
      - { series: 'modesd_output_up{instance="well"}', values: 1+0x20 }
      - { series: 'modesd_records_dropped_total{instance="well"}', values: 0+1x20 }
      - { series: 'modesd_tracks_refused_total{instance="well"}', values: 5+0x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="well", le="0.05"}', values: 0+59x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="well", le="1"}', values: 0+60x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="well", le="+Inf"}', values: 0+60x20 }

      - { series: 'up{job="modesd", instance="dead"}', values: 1 0+0x20 }
      - { series: 'up{job="other", instance="other"}', values: 0+0x20 }

      - { series: 'modesd_sensor_up{instance="blind"}', values: 0+0x20 }
      - { series: 'modesd_alarms{instance="blind"}', values: 1+0x20 }
      - { series: 'modesd_capture_stopped{instance="blind"}', values: 0+0x20 }

      - { series: 'modesd_alarms{instance="controller"}', values: 1+0x20 }
      - { series: 'modesd_capture_stopped{instance="controller"}', values: 0+0x20 }

      - { series: 'modesd_sensor_up{instance="full"}', values: 1+0x20 }
      - { series: 'modesd_alarms{instance="full"}', values: 1+0x20 }
      - { series: 'modesd_capture_stopped{instance="full"}', values: 1+0x20 }

      - { series: 'modesd_uptime_seconds{instance="crashing"}', values: 9+0x12 1 9 1 9 1 9 9 9 }
      - { series: 'modesd_cluster_members{instance="apart"}', values: 2+0x20 }
      - { series: 'modesd_cluster_stations{instance="apart"}', values: 3+0x20 }
      - { series: 'modesd_cluster_state_changes_total{instance="flapping"}', values: 0+1x20 }
      - { series: 'modesd_peer_up{instance="lonely", category="17", peer="20/2"}', values: 0+0x20 }
      - { series: 'modesd_output_up{instance="unheard", address="tcp://[::1]:1"}', values: 0+0x20 }
      - { series: 'modesd_records_dropped_total{instance="noisy", reason="invalid"}', values: 0+60x20 }
      - { series: 'modesd_tracks_refused_total{instance="crowded"}', values: 0+1x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="slow", le="0.05"}', values: 0+30x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="slow", le="1"}', values: 0+60x20 }
      - { series: 'modesd_loop_lag_seconds_bucket{instance="slow", le="+Inf"}', values: 0+60x20 }

    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="ModesdDown", instance="dead"}', value: 1 }
          - { labels: '{alertname="ModesdSensorDown", instance="blind"}', value: 1 }
          - { labels: '{alertname="ModesdAlarm", instance="controller"}', value: 1 }
          - { labels: '{alertname="ModesdCaptureStopped", instance="full"}', value: 1 }
          - { labels: '{alertname="ModesdRestarting", instance="crashing"}', value: 1 }
          - { labels: '{alertname="ModesdClusterIncomplete", instance="apart"}', value: 1 }
          - { labels: '{alertname="ModesdClusterFlapping", instance="flapping"}', value: 1 }
          - { labels: '{alertname="ModesdNodeDown", instance="lonely"}', value: 1 }
          - { labels: '{alertname="ModesdOutputDown", instance="unheard"}', value: 1 }
          - { labels: '{alertname="ModesdDroppingRecords", instance="noisy"}', value: 1 }
          - { labels: '{alertname="ModesdTrackTableFull", instance="crowded"}', value: 1 }
          - { labels: '{alertname="ModesdLoopLagging", instance="slow"}', value: 1 }
      - expr: count_over_time(ALERTS{alertstate="firing", instance="well"}[20m])
        eval_time: 20m
        exp_samples: []

    alert_rule_test:
      - alertname: ModesdNodeDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, instance: lonely, category: "17", peer: 20/2 }
            exp_annotations: { summary: lonely has lost node 20/2. See modesctl peers. }
