<?xml version="1.0"?>
<!-- An arm with four joints and a camera, for the recipe in docs/datasets.md. Lengths are in metres. -->
<robot name="arm">
  <material name="orange"><color rgba="0.95 0.5 0.1 1"/></material>
  <material name="grey"><color rgba="0.3 0.3 0.33 1"/></material>
  <link name="base">
    <visual>
      <origin xyz="0 0 0.03"/>
      <geometry><cylinder radius="0.12" length="0.06"/></geometry>
      <material name="grey"/>
    </visual>
  </link>
  <link name="turret">
    <visual>
      <origin xyz="0 0 0.06"/>
      <geometry><cylinder radius="0.06" length="0.12"/></geometry>
      <material name="orange"/>
    </visual>
  </link>
  <link name="upper_arm">
    <visual>
      <origin xyz="0 0 0.2"/>
      <geometry><box size="0.06 0.06 0.46"/></geometry>
      <material name="orange"/>
    </visual>
  </link>
  <link name="forearm">
    <visual>
      <origin xyz="0 0 0.16"/>
      <geometry><box size="0.05 0.05 0.36"/></geometry>
      <material name="orange"/>
    </visual>
  </link>
  <link name="hand">
    <visual>
      <origin xyz="0 0 0.02"/>
      <geometry><box size="0.06 0.09 0.08"/></geometry>
      <material name="grey"/>
    </visual>
  </link>
  <link name="camera_optical"/>
  <joint name="waist" type="continuous">
    <parent link="base"/><child link="turret"/><origin xyz="0 0 0.06"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="continuous">
    <parent link="turret"/><child link="upper_arm"/><origin xyz="0 0 0.1"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="elbow" type="continuous">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0 0 0.4"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="wrist" type="continuous">
    <parent link="forearm"/><child link="hand"/><origin xyz="0 0 0.33"/><axis xyz="0 1 0"/>
  </joint>
  <joint name="mount" type="fixed">
    <parent link="hand"/><child link="camera_optical"/><origin xyz="0 0 0.07" rpy="0 0 -1.5708"/>
  </joint>
</robot>
