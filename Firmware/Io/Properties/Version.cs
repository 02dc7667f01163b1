#if NANOFRAMEWORK_1_0
[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]
#endif
