// The binding that JavaCPP writes, without the copy of JavaCPP's own library that it expects beside
// it. JavaCPP's jars bring that library, and a copy would need the glibc of the building machine.
#include "jniNativeKernels.cpp"

extern "C" {
JNIEXPORT jint JNICALL JNI_OnLoad_jnijavacpp(JavaVM*, void*) { return JNI_VERSION_1_6; }
JNIEXPORT void JNICALL JNI_OnUnload_jnijavacpp(JavaVM*, void*) {}
}
