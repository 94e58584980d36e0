package dev.batchgemm.tests.factor;

/** The suite of the solvers and factorisations. A test class names its {@link FactorTarget}. */
public interface FactorSuite
    extends FactorContractTests,
        SolverAccuracyTests,
        SolverCaseTests,
        DecompositionAccuracyTests,
        DecompositionCaseTests {}
