"""The API reference's examples need only the public names, as it says."""

import doctest

import fishlab
from fishlab import teaching


def test_examples_use_only_public_names():
    public = {
        name: getattr(module, name) for module in (fishlab, teaching) for name in module.__all__
    }
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    for name, thing in public.items():
        for example in finder.find(thing, name, globs=public) if callable(thing) else ():
            runner.run(example)
    assert runner.tries > 40 and not runner.failures
