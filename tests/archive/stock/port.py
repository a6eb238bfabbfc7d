def port(stock, survival):
    alive = [stock * survival**year for year in range(1, 6)]
    return {"alive": alive, "deaths": stock - alive[-1]}
