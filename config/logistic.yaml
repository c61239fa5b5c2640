# Seven robots learn one classifier in 28 dimensions without sharing their rows. Nobody drives.
robots: 7
objective:
  type: logistic
  data: logistic.csv    # two features, then the label; rows are dealt to the robots in turn
  degree: 6
algorithm: {rate: 50}
network: {loss: 0.3}
