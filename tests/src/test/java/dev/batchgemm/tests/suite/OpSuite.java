package dev.batchgemm.tests.suite;

/** The op-level suite. A test class implements it and names its {@link Target}. */
public interface OpSuite
    extends SizeTests,
        ViewTests,
        ReportedCaseTests,
        SpecialValueTests,
        RefusalTests,
        SumTests,
        VectorTests,
        ListTests,
        EinsumTests {}
