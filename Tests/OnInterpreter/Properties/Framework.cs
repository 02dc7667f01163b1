#if NANOFRAMEWORK_1_0
global using nanoFramework.TestFramework;

[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]
#else
global using Microsoft.VisualStudio.TestTools.UnitTesting;

[assembly: Parallelize(Scope = ExecutionScope.ClassLevel)]
#endif
