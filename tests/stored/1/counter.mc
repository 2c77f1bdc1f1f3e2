add 30
add 12
stop
