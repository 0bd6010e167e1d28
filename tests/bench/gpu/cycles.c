// `cycles VERTEX.spv FRAGMENT.spv` builds a pipeline with RADV, Mesa's Vulkan driver for AMD, which needs no device
// under RADV_FORCE_FAMILY. Under RADV_DEBUG=shaderstats the driver then prints the cost of each stage.
#include <assert.h>
#include <stdio.h>
#include <vulkan/vulkan.h>

#define INFO(NAME) .sType = VK_STRUCTURE_TYPE_##NAME##_CREATE_INFO
enum { SAMPLERS = 16, INPUTS = 16, VEC4_BYTES = 16 };

static VkDevice open_device(void) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo about_instance = {INFO(INSTANCE), .pApplicationInfo = &application};
    VkInstance instance;
    assert(vkCreateInstance(&about_instance, NULL, &instance) == VK_SUCCESS);
    uint32_t one = 1;
    VkPhysicalDevice physical;
    assert(vkEnumeratePhysicalDevices(instance, &one, &physical) >= 0 && one == 1);
    const float priority = 1;
    VkDeviceQueueCreateInfo queue = {INFO(DEVICE_QUEUE), .queueCount = 1, .pQueuePriorities = &priority};
    VkDeviceCreateInfo about_device = {INFO(DEVICE), .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    VkDevice device;
    assert(vkCreateDevice(physical, &about_device, NULL, &device) == VK_SUCCESS);
    return device;
}

static VkDescriptorSetLayout descriptors(VkDevice device, VkDescriptorType type, uint32_t count) {
    VkDescriptorSetLayoutBinding bindings[SAMPLERS];
    for (uint32_t n = 0; n < count; n++) bindings[n] = (VkDescriptorSetLayoutBinding){n, type, 1, VK_SHADER_STAGE_ALL, NULL};
    VkDescriptorSetLayoutCreateInfo about = {INFO(DESCRIPTOR_SET_LAYOUT), .bindingCount = count, .pBindings = bindings};
    VkDescriptorSetLayout layout;
    assert(vkCreateDescriptorSetLayout(device, &about, NULL, &layout) == VK_SUCCESS);
    return layout;
}

int main(int count, char **paths) {
    assert(count == 3);
    VkDevice device = open_device();
    VkPipelineShaderStageCreateInfo stages[2];
    for (int n = 0; n < 2; n++) {
        static uint32_t words[1 << 18];
        FILE *file = fopen(paths[1 + n], "rb");
        assert(file);
        VkShaderModuleCreateInfo about = {INFO(SHADER_MODULE), .codeSize = fread(words, 1, sizeof words, file), .pCode = words};
        VkShaderStageFlagBits stage = n ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_VERTEX_BIT;
        stages[n] = (VkPipelineShaderStageCreateInfo){INFO(PIPELINE_SHADER_STAGE), .stage = stage, .pName = "main"};
        assert(vkCreateShaderModule(device, &about, NULL, &stages[n].module) == VK_SUCCESS);
    }

    // `run` puts the samplers in set 0, and the other uniforms in one block in set 1.
    VkDescriptorSetLayout sets[] = {descriptors(device, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, SAMPLERS),
                                    descriptors(device, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1)};
    VkPipelineLayoutCreateInfo about_layout = {INFO(PIPELINE_LAYOUT), .setLayoutCount = 2, .pSetLayouts = sets};
    VkPipelineLayout layout;
    assert(vkCreatePipelineLayout(device, &about_layout, NULL, &layout) == VK_SUCCESS);

    // The rest is the least state under which no input or output is optimised away.
    VkVertexInputAttributeDescription inputs[INPUTS];
    for (uint32_t n = 0; n < INPUTS; n++) {
        inputs[n] = (VkVertexInputAttributeDescription){n, 0, VK_FORMAT_R32G32B32A32_SFLOAT, n * VEC4_BYTES};
    }
    VkVertexInputBindingDescription buffer = {.stride = INPUTS * VEC4_BYTES};
    VkPipelineVertexInputStateCreateInfo vertex = {INFO(PIPELINE_VERTEX_INPUT_STATE), NULL, 0, 1, &buffer, INPUTS, inputs};
    VkPipelineInputAssemblyStateCreateInfo assembly = {INFO(PIPELINE_INPUT_ASSEMBLY_STATE), .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    VkDynamicState unset[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    VkPipelineDynamicStateCreateInfo dynamic = {INFO(PIPELINE_DYNAMIC_STATE), .dynamicStateCount = 2, .pDynamicStates = unset};
    VkPipelineViewportStateCreateInfo viewport = {INFO(PIPELINE_VIEWPORT_STATE), .viewportCount = 1, .scissorCount = 1};
    VkPipelineRasterizationStateCreateInfo raster = {INFO(PIPELINE_RASTERIZATION_STATE), .lineWidth = 1};
    VkPipelineMultisampleStateCreateInfo samples = {INFO(PIPELINE_MULTISAMPLE_STATE), .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    VkPipelineColorBlendAttachmentState rgba = {.colorWriteMask = 0xF};
    VkPipelineColorBlendStateCreateInfo blend = {INFO(PIPELINE_COLOR_BLEND_STATE), .attachmentCount = 1, .pAttachments = &rgba};
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    VkPipelineRenderingCreateInfo target = {INFO(PIPELINE_RENDERING), .colorAttachmentCount = 1, .pColorAttachmentFormats = &format};
    VkGraphicsPipelineCreateInfo about = {
        INFO(GRAPHICS_PIPELINE), .pNext = &target, .stageCount = 2, .pStages = stages, .layout = layout,
        .pVertexInputState = &vertex, .pInputAssemblyState = &assembly, .pViewportState = &viewport,
        .pRasterizationState = &raster, .pMultisampleState = &samples, .pColorBlendState = &blend, .pDynamicState = &dynamic,
    };
    VkPipeline pipeline;
    assert(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &about, NULL, &pipeline) == VK_SUCCESS);
}
