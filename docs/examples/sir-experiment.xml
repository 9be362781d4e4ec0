<?xml version="1.0" encoding="UTF-8"?>
<experiment version="1" runs="4096" sampler="sobol" seed="1">
  <description>How large might the epidemic in sir.xmile be?</description>
  <vary name="transmission_rate"><uniform low="0.3" high="0.6"/></vary>
  <vary name="duration"><triangular low="3" mode="5" high="8"/></vary>
  <vary name="first_cases"><loguniform low="1" high="100"/></vary>
  <output name="infectious"/>
  <output name="recovered"/>
  <time save_every="1"/>
  <store keep="final" quantiles="5,25,50,75,95"/>
</experiment>
