Creator "a [tool]"
graph [
  # a comment
  node [ id 0 label "K&#246;ln" Longitude 6.96 Latitude 50.94 ]
  node [ id 1 label "Bonn" Longitude 7.1 Latitude 50.73 ]
  node [ id 2 label "Trier" Longitude 6.64 Latitude 49.76 ]
  edge [ source 0 target 1 value 1.5 LinkSpeed "10" ]
  edge [ source 1 target 2 value 0 LinkSpeed "10" ]
  edge [ source 0 target 2 value 2250.25 LinkSpeed "10" ]
  edge [ source 0 target 1 value 4 LinkSpeed "10" ]
]
