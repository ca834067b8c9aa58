SELECT * FROM (
  SELECT fare_amount AS fare, trip_distance AS miles, total_amount - tip_amount AS charged, passenger_count AS riders,
    (unix_seconds(lpep_dropoff_datetime) - unix_seconds(lpep_pickup_datetime)) / 60 AS minutes,
    hour(lpep_pickup_datetime) AS hour, dayofweek(lpep_pickup_datetime) AS day, CAST(tip_amount > 0 AS INT) AS tipped,
    PULocationID AS src, DOLocationID AS dst
  FROM green
)
WHERE fare BETWEEN 2.5 AND 250 AND miles BETWEEN 0.1 AND 100 AND minutes BETWEEN 1 AND 180
