namespace Gainc.Firmware.Tables;

/// <summary>Reads the design for one set of living paths from a table of version 2.</summary>
internal sealed class LawReader
{
    private readonly int _alive, _biasPath;
    private readonly float[] _delivery;
    private readonly SparseRows? _estimatorGain, _firstEstimate;
    private readonly bool _alwaysProjects;
    private readonly GainReader _gains;

    public LawReader(WordReader words, TableHeader loop)
    {
        _alive = words.ReadCount(1, loop.AllPaths);
        _biasPath = words.ReadCount(0, loop.Paths - 1);
        TableException.Require(((_alive >> _biasPath) & 1) != 0, "the bias goes on a dead path");
        _delivery = words.ReadFloats(loop.Paths, allowInfinity: false);
        foreach (float share in _delivery)
        {
            TableException.Require(share >= 0 && share <= 1, "a path's delivery is not a share");
        }

        if (loop.HasEstimator)
        {
            _estimatorGain = SparseRows.Read(words, loop.EstimatedStates, loop.Sensors);
            _firstEstimate = SparseRows.Read(words, loop.EstimatedStates, loop.Sensors);
        }

        _alwaysProjects = words.ReadFlag();
        _gains = new GainReader(words);
        _gains.ReadLists();
    }

    public LivingSetLaw Build(TableHeader header, PlantModel? model)
    {
        IEstimator? estimator = model == null ? null : new TableEstimator(model, _estimatorGain!, _delivery);
        return new LivingSetLaw(
            _alive, _biasPath, _delivery, _gains.Build(header, _alive, _alwaysProjects), estimator, _firstEstimate);
    }
}
