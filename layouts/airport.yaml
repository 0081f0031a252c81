version: 2
title: New York departures, week by week
description: Punctuality at Newark, JFK and LaGuardia in 2013, against the four weeks before.
mode: read
data: {path: ../data/flights.parquet, label: flight}
dimensions:
  time_hour: {label: Date, description: "When the flight was due to leave, in New York time."}
  day: {label: Day}
  hour: {label: Hour, description: "The hour of the day in which the flight was due to leave."}
  origin:
    label: Airport
    description: Where the flight left from. EWR is Newark, JFK is Kennedy and LGA is LaGuardia.
  airline: {label: Airline, description: The carrier that operated the flight.}
  dest_name: {label: Destination, description: The airport that the flight was bound for.}
  dep_delay:
    label: Departure delay
    description: Minutes after the scheduled time that the flight left. Below zero is early.
    unit: min
    range: [-30, 300]
  arr_delay:
    label: Arrival delay
    description: Minutes after the scheduled time that the flight arrived. Below zero is early.
    unit: min
    range: [-90, 300]
  distance: {label: Distance, unit: mi, description: Miles between the two airports.}
  air_time: {label: Air time, unit: min}
  dep_time: {label: Departure time}
  arr_time: {label: Arrival time}
  sched_dep_time: {label: Scheduled departure}
  sched_arr_time: {label: Scheduled arrival}
measures:
  flights:
    expression: count()
    description: All scheduled departures, with those that were cancelled.
  on_time:
    expression: mean(arr_delay <= 15)
    description: >-
      The share of flights that arrived at most 15 minutes late.
      Those that never arrived, such as cancelled ones, do not count either way.
    better: higher
  cancelled:
    expression: 1 - count(dep_time) / count()
    description: The share of scheduled flights that never left.
    format: .1%
    better: lower
  delay:
    expression: quantile(dep_delay, 0.9)
    label: Nine in ten leave within
    description: Of the flights that left, only one in ten was later than this.
    better: lower
  before:
    expression: earlier(on_time, "week", 4)
    label: Four weeks before
    description: The share on time on the same weekday four weeks earlier.
filters:
  time_hour: {last: 4 weeks}
controls: [time_hour, origin, airline, dest_name]
views:
  headline: {type: numbers, measures: [flights, on_time, cancelled, delay], time: time_hour}
  daily: {type: trend, time: time_hour, every: day, measure: on_time, by: origin}
  airlines: {type: histogram, dimension: airline, measure: on_time, top: 8, labels: true, interval: 0.95, show_filtered: false}
  places: {type: map, title: Destinations, latitude: lat, longitude: lon, name: dest, color: on_time, show_filtered: false}
  lines: {type: parallel, axes: [time_hour, hour, dep_delay, arr_delay, distance, origin]}
  why:
    type: explain
    dimensions: [time_hour, hour, origin, airline, dest_name, dep_delay, arr_delay, distance, air_time]
  december: {type: change, measure: on_time, time: time_hour, by: [airline, origin, hour, dest_name]}
  days: {type: trend, title: The bad days, time: time_hour, every: day, measure: [on_time, before]}
tabs:
  - {title: This month, grid: [headline headline headline, daily airlines places], heights: [170px, 1]}
  - {title: What changed, grid: [december december days]}
  - {title: Look closer, grid: [lines lines why]}
